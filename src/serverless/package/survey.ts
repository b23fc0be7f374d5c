// What a quick build of some functions has shown, whose output is thrown away: which files each of them reaches, and what
// those files do that esbuild cannot follow.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { ImportKind, Message, Metafile } from "esbuild";
import type { Excuses } from "./excuses.js";
import { packageNameIn } from "./installed.js";
import type { Packages } from "./packages.js";
import { remembered } from "./remembered.js";
import { readFacts, ScriptFacts, scripts } from "./script-facts.js";
import { matcherOf } from "./third-party.js";

/** One import. */
export interface Edge {
  from: string;
  /** The path as it is written. */
  specifier: string;
  kind: ImportKind;
  /** None if it is left out of the build. */
  to: string | undefined;
}

/** The ids of esbuild's notices that a file is loaded by a name which it cannot know. They are off by default. */
export const computedLoads = ["unsupported-require-call", "unsupported-dynamic-import", "require-resolve-not-external"];

/** The notices that make a file worth reading. */
export const notices = [...computedLoads, "indirect-require", "direct-eval"];

/** Only a quick way out, for what esbuild gives no notice of. What the words mean is for `readFacts` to say. */
const tellingWords = /__dirname|__filename|import\.meta|createRequire|\.require\(|\bFunction\(|\beval\b/;

/** For `require("./routes/" + name)`, esbuild reports only the pattern, and not the files that it has taken for it. */
function edgesToMatches(edge: Edge, files: readonly string[]): Edge[] {
  const matches = matcherOf(edge.specifier);
  const pathTo = (file: string) => relative(dirname(edge.from), file).replaceAll("\\", "/");
  const start = resolve(dirname(edge.from), edge.specifier.slice(0, edge.specifier.indexOf("*")));
  return files.filter((file) => file.startsWith(start) && matches(pathTo(file))).map((to) => ({ ...edge, to }));
}

/** The files of one build. Each is known by its full path, or by esbuild's name for it if a plugin has made it up. */
export class Survey {
  readonly packages: Packages;
  readonly excuses: Excuses;
  readonly #edges = new Map<string, Edge[]>();
  readonly #noticed = new Set<string>();
  /** For each entry, the files that have left code in its output. */
  readonly #live = new Map<string, Set<string>>();
  /** The text of a script or a JSON file, and none for anything else. */
  readonly textOf = remembered((file: string) =>
    (scripts.test(file) || file.endsWith(".json")) && existsSync(file) ? readFileSync(file, "utf8") : "",
  );
  /** What a file does. */
  readonly factsOf: (file: string) => Promise<ScriptFacts>;
  /** `factsOf` for a file that may load by name or ask for its place. Any other is not parsed, and has none. */
  readonly unusualFactsOf = remembered(async (file: string) =>
    this.#noticed.has(file) || (scripts.test(file) && tellingWords.test(this.textOf(file)))
      ? this.factsOf(file)
      : new ScriptFacts(),
  );

  constructor(
    esbuild: typeof import("esbuild"),
    packages: Packages,
    excuses: Excuses,
    metafile: Metafile,
    warnings: Message[],
  ) {
    this.packages = packages;
    this.excuses = excuses;
    this.factsOf = remembered((file) => readFacts(esbuild, file, this.textOf(file)));
    const fileOf = remembered((input: string) =>
      /^[\w-]{2,}:/.test(input) ? input : resolve(packages.serviceDir, input),
    );

    const files = Object.keys(metafile.inputs).map(fileOf);
    for (const [input, { imports }] of Object.entries(metafile.inputs)) {
      const from = fileOf(input);
      const edges = imports.map(({ path, original = path, kind, external }) => {
        return { from, specifier: original, kind, to: external ? undefined : fileOf(path) };
      });
      const matched = edges
        .filter(({ specifier }) => specifier.includes("*"))
        .flatMap((edge) => edgesToMatches(edge, files));
      this.#edges.set(from, [...edges, ...matched]);
      for (const { specifier, to } of edges) {
        const mayBeLinked = to && /^[\w@]/.test(specifier) && !packages.ownerOf(to);
        const linked = mayBeLinked && packages.find(packageNameIn(specifier), dirname(from));
        if (linked) packages.noteImported(linked);
      }
    }
    for (const { entryPoint, inputs } of Object.values(metafile.outputs)) {
      const live = Object.keys(inputs).filter((input) => inputs[input]?.bytesInOutput);
      if (entryPoint) this.#live.set(entryPoint, new Set([...(this.#live.get(entryPoint) ?? []), ...live.map(fileOf)]));
    }
    for (const { id, location } of warnings)
      if (location && notices.includes(id)) this.#noticed.add(fileOf(location.file));
  }

  /** The imports of a file. */
  edgesOf(file: string): Edge[] {
    return this.#edges.get(file) ?? [];
  }

  /** The files that an entry leads to, along the imports that pass the test. */
  reach(entry: string, follows: (edge: Edge & { to: string }) => boolean = () => true): Set<string> {
    const reached = new Set([entry]);
    for (const file of reached) {
      for (const edge of this.edgesOf(file)) if (edge.to && follows({ ...edge, to: edge.to })) reached.add(edge.to);
    }
    return reached;
  }

  /** Whether a file can run in an entry's function. One whose exports nobody uses cannot. */
  isLive(entry: string, file: string): boolean {
    return this.#live.get(entry)?.has(file) || this.excuses.unbuildable.has(file) || file.endsWith(".node");
  }
}
