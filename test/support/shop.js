import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { output, root, scratchFolder } from "./process.js";

/** A copy of the shop with its own folder, so that test files do not build over each other. */
export function copyOfShop() {
  const folder = scratchFolder();
  for (const part of ["serverless.yml", "package.json", "tsconfig.json", "src", "dist", "functions", "scripts"]) {
    cpSync(join(root, part), join(folder, part), { recursive: true });
  }
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
  return folder;
}

/** Replaces text in a file of the copy. */
export function edit(shop, file, text, replacement) {
  const source = readFileSync(join(shop, file), "utf8");
  if (!source.includes(text)) throw new Error(`${file} does not have ${text}`);
  writeFileSync(join(shop, file), source.replace(text, replacement));
}

/** Unpacks a packaged function into its own folder under `into`, and gives that folder. */
export async function unpack(shop, name, into) {
  const folder = join(into, name);
  await output("unzip", ["-oq", join(shop, ".serverless", `${name}.zip`), "-d", folder]);
  return folder;
}

/** The CloudFormation resources that `serverless package` wrote. */
export const packagedResources = (shop) =>
  JSON.parse(readFileSync(join(shop, ".serverless/cloudformation-template-update-stack.json"), "utf8")).Resources;
