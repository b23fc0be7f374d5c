// Whether a package can be bundled, judged by those of its files that a function can run.
import { existsSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import type { Reached } from "./function-code.js";
import { dependenciesOf, packageNameIn } from "./installed.js";
import type { ScriptFacts } from "./script-facts.js";
import type { Survey } from "./survey.js";

/** What the rules say of one package. */
export interface Ruling {
  /** Why it has to be shipped as it is installed, if it has. */
  reason: string | undefined;
  /** Whether it may load other packages by their names. */
  isLoader: boolean;
  /** Its files that ask where they lie. */
  askingFiles: string[];
}

const startsScripts = /^(node:)?(worker_threads|child_process|cluster)$/;

/** A script of its own package that a file spells out, and does not import. */
function ownScriptIn(facts: ScriptFacts, file: string, { installed }: Reached): string | undefined {
  const written = [...facts.strings].filter((text) => /^\.\.?\/.*\w/.test(text));
  return [...written, ...facts.pathsBeside.filter(Boolean)].find((path) => {
    const stem = resolve(dirname(file), `./${path}`);
    const candidates = [".js", ".cjs", ".mjs", "/index.js"].map((ending) =>
      stem.endsWith(ending) ? stem : stem + ending,
    );
    return stem.startsWith(installed.folder + sep) && candidates.some(existsSync);
  });
}

/** Why a file that loads by name may mean something that only its own package can find. */
function ownLoadIn(facts: ScriptFacts, file: string, reached: Reached): string | undefined {
  const dependencies = dependenciesOf(reached.installed.manifest);
  const paths = [...facts.prefixes, ...facts.strings];
  const isOwn = (path: string) =>
    (/^\.\.?\/./.test(path) && (facts.prefixes.includes(path) || existsSync(resolve(dirname(file), path)))) ||
    dependencies.includes(packageNameIn(path));
  return ownScriptIn(facts, file, reached) ?? paths.find(isOwn);
}

/** Applies the rules to a package. */
export async function ruleOn(reached: Reached, survey: Survey): Promise<Ruling> {
  const { installed, files } = reached;
  const { packages, excuses } = survey;
  const allFacts = await Promise.all(files.map(survey.unusualFactsOf));
  const read = files.map((file, index) => ({ file, facts: allFacts[index] as ScriptFacts }));
  const asking = read.filter(({ facts }) => facts.asksForItsPlace);
  const hasUnreadFile = files.some((file) => excuses.unbuildable.has(file));
  const isLoader = hasUnreadFile || allFacts.some(({ loadsByName }) => loadsByName);
  const shown = (file: string) => relative(installed.folder, file).replaceAll("\\", "/");

  function findReason(): string | undefined {
    if (packages.isListed(installed.name)) return "the settings list it";
    if (files.length > 0 && packages.isNative(installed)) return "it has native code";
    for (const { file, facts } of read) {
      if (excuses.unbuildable.has(file)) return `esbuild cannot build ${shown(file)}: ${excuses.unbuildable.get(file)}`;
      if (facts.hidesLoadInEval) return `${shown(file)} hides a load in eval`;
      const pattern = survey.edgesOf(file).find(({ specifier }) => specifier.includes("*"))?.specifier;
      const own = pattern ?? (facts.loadsByName ? ownLoadIn(facts, file, reached) : undefined);
      if (own) return `${shown(file)} may load ${own} by a computed name`;
    }
    for (const { file, facts } of asking) {
      if (isLoader) return `it loads by computed names, and ${shown(file)} asks where it lies`;
      const startsOne = files.some((other) =>
        survey.edgesOf(other).some(({ specifier }) => startsScripts.test(specifier)),
      );
      const script = startsOne && ownScriptIn(facts, file, reached);
      if (script) return `${shown(file)} may start ${script} in a worker or a child process`;
    }
    return undefined;
  }

  if (packages.isExempt(installed.name)) {
    return { reason: undefined, isLoader: isLoader && packages.isForcedIn(installed.name), askingFiles: [] };
  }
  return { reason: findReason(), isLoader, askingFiles: asking.map(({ file }) => file) };
}
