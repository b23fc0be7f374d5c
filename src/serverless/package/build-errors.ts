// Turns esbuild's errors into one that names the cure in this plugin's settings.
import { relative, resolve } from "node:path";
import type { Message } from "esbuild";
import { SetupError } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { settingWith } from "../settings.js";
import type { Bundler } from "./bundler.js";
import { packageNameIn, packageOfFile } from "./installed.js";

/** The error for a handler whose file does not have its export. */
export function missingExport({ name, file, exportPath }: NodeFunction, serviceDir: string): SetupError {
  const source = relative(serviceDir, file).replaceAll("\\", "/");
  return new SetupError(
    `Function ${name}: ${source} does not export ${exportPath[0]}. Export it, or name an export that is there after the dot in the handler`,
  );
}

/** The cure for an import that leads to nothing on this machine. */
function cureForMissing(name: string): string {
  const leftOut = settingWith("esbuild.external", [name]);
  if (name.startsWith("/")) return `If a layer provides it, add it to ${leftOut}`;
  return `If the function needs ${name}, run npm install ${name}. If the runtime or a layer provides it, or the code does without it, add it to ${leftOut}`;
}

function cureFor({ text, location }: Message, { serviceDir, settings }: Bundler): string | undefined {
  const owner = location && packageOfFile(resolve(serviceDir, location.file));
  const unresolved = /^Could not resolve "([^.#][^"]*)"/.exec(text)?.[1];
  if (unresolved) return cureForMissing(packageNameIn(unresolved));
  if (!owner) return undefined;
  if (settings.bundle.includes(owner.name)) return `Take ${owner.name} out of custom.interceptors.bundle`;
  return `To ship ${owner.name} as it is, and not bundle it, add it to ${settingWith("external", [owner.name])}`;
}

/** Whether an error says that the entry has not found the handler. */
export const isMissingExport = ({ text, location }: Message): boolean =>
  location?.file.startsWith("entry:") === true && text.startsWith("No matching export");

/** The error for a build that has failed. */
export async function buildError(target: NodeFunction, errors: Message[], bundler: Bundler): Promise<SetupError> {
  const { serviceDir, esbuild } = bundler;
  if (errors.some(isMissingExport)) return missingExport(target, serviceDir);
  const cures = new Set(errors.flatMap((error) => cureFor(error, bundler) ?? []));
  // esbuild's own advice is to mark a path as external, which could mean either of two settings here.
  const shown = errors.map((error) => ({
    ...error,
    notes: error.notes.filter(({ text }) => !text.includes("as external")),
  }));
  const messages = (await esbuild.formatMessages(shown, { kind: "error" })).join("").trimEnd();
  return new SetupError([`Function ${target.name} cannot be bundled:`, messages, ...cures].join("\n\n"));
}
