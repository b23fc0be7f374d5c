import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { docSamples } from "./compile.js";
import { root } from "./process.js";

/** The one sample in the manual that has this text, as name and code. */
export function sampleWith(text) {
  const found = docSamples().filter(([, code]) => code.includes(text));
  if (found.length !== 1) throw new Error(`${found.length} samples have ${text}`);
  return found[0];
}

/** Loads the sample that has this text, as it stands. Its imports are resolved from `folder`. */
export function importSample(text, folder = join(root, ".build/samples")) {
  const [name, code] = sampleWith(text);
  const file = join(folder, name.replace(/\.ts$/, ".js"));
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, transformSync(code, { loader: "ts" }).code);
  return import(file);
}
