// The packages that nothing imports, and that are loaded by their names: a database's driver, a logger's transport.
import { dirname } from "node:path";
import type { FunctionCode, Reached } from "./function-code.js";
import { dependenciesOf, type Installed, optionalPeersOf, packageNameIn } from "./installed.js";
import type { Survey } from "./survey.js";

/** A package that is shipped for its own sake. */
export interface Chosen {
  installed: Installed;
  reason: string;
}

/** Those of some names that a package has in its strings, or as the labels of a `switch`. */
async function spelledOutBy(
  { files }: Reached,
  names: string[],
  kind: "strings" | "caseLabels",
  survey: Survey,
): Promise<Set<string>> {
  const found = new Set<string>();
  for (const file of names.length > 0 ? files : []) {
    const text = survey.textOf(file);
    const mayHaveOne = names.some((name) => ['"', "'", "`"].some((quote) => text.includes(quote + name)));
    if (!mayHaveOne || file.endsWith(".json")) continue;
    for (const word of (await survey.factsOf(file))[kind])
      if (names.includes(packageNameIn(word))) found.add(packageNameIn(word));
  }
  return found;
}

/**
 * The packages that a function's loaders may be asked for. `loaders` are the packages that load by name, and `words` are
 * the values of the function's environment variables.
 */
export async function namedPackages(
  code: FunctionCode,
  loaders: readonly Reached[],
  words: readonly string[],
): Promise<Chosen[]> {
  const { survey, ownFiles } = code;
  const { packages } = survey;
  const chosen: Chosen[] = [];
  function choose(name: string, from: string, reason: string): void {
    const installed = packages.find(name, from) ?? packages.find(name);
    const isLeftOut = packages.isExempt(name) || packages.isProvided(name) || name.startsWith("@types/");
    if (installed && !isLeftOut) chosen.push({ installed, reason });
  }

  const ownFacts = await Promise.all(ownFiles.map(survey.factsOf));
  const hasLoader = loaders.length > 0 || ownFacts.some(({ loadsByName }) => loadsByName);
  const offered = new Set(hasLoader ? code.production : packages.listedNames);
  for (const { installed } of loaders) for (const name of code.offeredTo(installed)) offered.add(name);

  const ownWords = new Map(words.map((word) => [packageNameIn(word), packages.serviceDir]));
  for (const [index, { strings, prefixes }] of ownFacts.entries()) {
    const completed = [...offered].filter((name) => prefixes.some((prefix) => name.startsWith(prefix)));
    for (const word of [...strings, ...completed])
      ownWords.set(packageNameIn(word), dirname(ownFiles[index] as string));
  }
  const named = new Set([...offered].filter((name) => ownWords.has(name)));

  const importedNames = new Set([...code.reached.values()].map(({ installed }) => installed.name));
  for (const loader of loaders) {
    const { name, folder, manifest } = loader.installed;
    const peers = optionalPeersOf(manifest);
    const forIt = code.offeredTo(loader.installed);
    for (const peer of peers) if (forIt.has(peer)) choose(peer, folder, `it is an optional peer of ${name}`);
    const unused = [...forIt].filter((other) => !importedNames.has(other));
    for (const other of await spelledOutBy(loader, unused, "strings", survey))
      choose(other, folder, `${name} names it`);
    if (!packages.isListed(name)) named.delete(name);
    // A loader that declares what it may load has words of its own for them, as TypeORM has "postgres" for pg.
    const unlisted = peers.length > 0 ? [...named].filter((other) => !packages.isListed(other)) : [];
    for (const word of await spelledOutBy(loader, unlisted, "caseLabels", survey)) named.delete(word);
  }
  for (const name of named) choose(name, ownWords.get(name) as string, "the service names it in a string");

  // A package may hand the name of one of its dependencies to a loader, as a company's logger does to pino.
  for (const reached of hasLoader ? code.reached.values() : []) {
    const { name, folder, manifest } = reached.installed;
    if (packages.isExempt(name)) continue;
    const imported = [...reached.imports].map((other) => other.name);
    const unused = dependenciesOf(manifest).filter((other) => !imported.includes(other));
    for (const other of await spelledOutBy(reached, unused, "strings", survey))
      choose(other, folder, `${name} names it`);
  }
  return chosen;
}
