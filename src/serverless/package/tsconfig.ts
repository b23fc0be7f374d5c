import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { runInNewContext } from "node:vm";
import type { Bundler } from "./bundler.js";

interface Tsconfig {
  extends?: string | string[];
  compilerOptions?: { emitDecoratorMetadata?: boolean };
}

/** JSON with comments and trailing commas is a JavaScript expression. One that is broken is for esbuild to report. */
function parse(text: string): Tsconfig {
  try {
    return Object(runInNewContext(`(${text}\n)`, undefined, { timeout: 1000 }));
  } catch {
    return {};
  }
}

function nearestTsconfig(folder: string): string | undefined {
  const file = join(folder, "tsconfig.json");
  if (existsSync(file)) return file;
  return dirname(folder) === folder ? undefined : nearestTsconfig(dirname(folder));
}

/** The file that `extends` names, which may be in a package. */
function findBase(name: string, from: string): string | undefined {
  const folders = name.startsWith(".") ? [dirname(from)] : (createRequire(from).resolve.paths(name) ?? []);
  const candidates = folders.flatMap((folder) =>
    ["", ".json", "/tsconfig.json"].map((end) => resolve(folder, name + end)),
  );
  return candidates.find((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
}

function settingIn(file: string | undefined, seen: readonly string[] = []): boolean | undefined {
  if (!file || seen.includes(file)) return undefined;
  const { compilerOptions, extends: bases = [] } = parse(readFileSync(file, "utf8"));
  let setting = compilerOptions?.emitDecoratorMetadata;
  for (const base of [bases].flat().reverse()) setting ??= settingIn(findBase(base, file), [...seen, file]);
  return setting;
}

/** Whether the tsconfig that esbuild takes for a file has `emitDecoratorMetadata`, itself or through `extends`. */
export function asksForDecoratorMetadata(file: string, { serviceDir, settings }: Bundler): boolean {
  const { tsconfig } = settings.esbuild;
  return settingIn(tsconfig ? resolve(serviceDir, tsconfig) : nearestTsconfig(dirname(file))) === true;
}
