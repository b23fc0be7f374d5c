// The small module that the plugin writes around a handler, and makes the bundle's entry point.
import { readFileSync } from "node:fs";
import type { Format, Plugin } from "esbuild";
import { rootOf } from "../../esbuild/ask-esbuild.js";
import { unreadReportsKey } from "../../support/unread-reports.js";
import type { NodeFunction } from "../node-function.js";

/** What messages call the entry. */
export const entryName = "<handler>";

/** What an entry does beside exporting the handler. */
export interface EntryTasks {
  /** Calls `preload` as it loads. */
  preloads?: boolean;
  /** Tells `eachRecord` that a source of this function ignores its list of failures. */
  hasUnreadReports?: boolean;
}

/** The module system of a handler's file, and that of its bundle. */
export interface Formats {
  source: "cjs" | "esm";
  bundle: Format;
}

/** It exports only the handler, so that esbuild checks that it is there and drops what only others need. */
function exportingLines({ file, exportPath }: NodeFunction, formats: Formats): string[] {
  const [path, name] = [file, exportPath[0]].map((text) => JSON.stringify(text));
  if (formats.source === "esm")
    return [`import { ${name} as exported } from ${path};`, `export { exported as ${name} };`];
  // An `import` of `default` would give all of `module.exports`. Lambda's runtime takes either, if it is the handler.
  const fallback = exportPath[0] === "default" ? ` ?? require(${path})` : "";
  const exporting = formats.bundle === "esm" ? `export { exported as ${name} };` : `exports[${name}] = exported;`;
  return [`const exported = require(${path})[${name}]${fallback};`, exporting];
}

function entryFor(target: NodeFunction, formats: Formats, { preloads, hasUnreadReports }: EntryTasks): string {
  const lines = exportingLines(target, formats);
  if (hasUnreadReports) lines.push(`globalThis[Symbol.for(${JSON.stringify(unreadReportsKey.description)})] = true;`);
  if (preloads) {
    const members = target.exportPath.slice(1).map((member) => `[${JSON.stringify(member)}]`);
    lines.push('import { preload } from "lambda-interceptors";', `await preload(exported${members.join("")});`);
  }
  return lines.join("\n");
}

/** An esbuild plugin that gives the entry point named `entryName`. */
export const entryPlugin = (target: NodeFunction, formats: Formats, tasks: EntryTasks): Plugin => ({
  name: "entry",
  setup(build) {
    const resolveDir = rootOf(build);
    build.onResolve({ filter: /^<handler>$/ }, () => ({ path: entryName, namespace: "entry" }));
    build.onLoad({ filter: /./, namespace: "entry" }, () => ({
      contents: entryFor(target, formats, tasks),
      resolveDir,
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
