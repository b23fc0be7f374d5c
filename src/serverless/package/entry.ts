// The small module that the plugin writes around a handler, and makes the bundle's entry point.
import { readFileSync } from "node:fs";
import type { Format, Plugin } from "esbuild";
import { unreadReportsKey } from "../../engine/wrapping/unread-reports.js";
import { rootOf } from "../../esbuild/ask-esbuild.js";
import type { NodeFunction } from "../node-function.js";

const namespace = "entry";

/** One function's entry. */
export interface Entry {
  target: NodeFunction;
  /** The module system of the handler's file. */
  source: "cjs" | "esm";
  /** That of the bundle. */
  format: Format;
  /** Set if the handler is a member of the file's default export. */
  isInDefault?: boolean;
  /** Calls `preload` as it loads. */
  preloads?: boolean;
  /** Tells `eachRecord` that a source of this function ignores its list of failures. */
  hasUnreadReports: boolean;
}

/** The path by which a build takes an entry. */
export const pathOfEntry = ({ target }: Entry): string => `<handler of ${target.name}>`;

/** What esbuild calls an entry in its metafile and its messages. */
export const nameOfEntry = (entry: Entry): string => `${namespace}:${pathOfEntry(entry)}`;

const membersIn = (path: readonly string[]) => path.map((member) => `[${JSON.stringify(member)}]`).join("");

/** It takes only the handler, so that esbuild checks that it is there and drops what only others need. */
function importingLine({ target: { file, exportPath }, source, isInDefault }: Entry): string {
  const [path, name] = [file, exportPath[0]].map((text) => JSON.stringify(text));
  if (isInDefault) return `import all from ${path}; const imported = all[${name}];`;
  if (source === "esm") return `import { ${name} as imported } from ${path};`;
  // An `import` of `default` would give all of `module.exports`. Lambda's runtime takes either, if it is the handler.
  return `const imported = require(${path})[${name}]${exportPath[0] === "default" ? ` ?? require(${path})` : ""};`;
}

function codeOf(entry: Entry): string {
  const { exportPath, deployedPath } = entry.target;
  const name = JSON.stringify(deployedPath[0]);
  const isFlattened = deployedPath.length < exportPath.length;
  const lines = [
    importingLine(entry),
    `const exported = imported${isFlattened ? membersIn(exportPath.slice(1)) : ""};`,
    entry.format === "esm" || entry.source === "esm"
      ? `export { exported as ${name} };`
      : `exports[${name}] = exported;`,
  ];
  if (entry.hasUnreadReports)
    lines.push(`globalThis[Symbol.for(${JSON.stringify(unreadReportsKey.description)})] = true;`);
  if (entry.preloads) {
    lines.push(
      'import { preload } from "lambda-interceptors";',
      `await preload(exported${membersIn(deployedPath.slice(1))});`,
    );
  }
  return lines.join("\n");
}

/** An esbuild plugin that gives these entries. */
export const entryPlugin = (entries: readonly Entry[]): Plugin => ({
  name: namespace,
  setup(build) {
    const byPath = new Map(entries.map((entry) => [pathOfEntry(entry), entry]));
    build.onResolve({ filter: /^<handler of / }, ({ path }) => ({ path, namespace }));
    build.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: codeOf(byPath.get(path) as Entry),
      resolveDir: rootOf(build),
    }));
  },
});

/**
 * A CommonJS file's exports are known only when it runs. But if it never mentions the name, and spells out each of its
 * exports, then that one is surely missing.
 */
export function lacksCommonJsExport({ file, exportPath }: NodeFunction): boolean {
  const code = readFileSync(file, "utf8");
  if (exportPath[0] === "default" || code.includes(exportPath[0]) || code.includes("...")) return false;
  const afterMentions = code.replaceAll(" ", "").split("exports").slice(1);
  return afterMentions.every((rest) => rest.startsWith(".") || rest.startsWith("={"));
}
