import type { BuildOptions } from "esbuild";
import { isJsonObject } from "../support/json-object.js";
import { aBoolean, checkOptions, type Rule, strings } from "../support/options.js";
import { type Service, SetupError } from "./framework.js";

/** `custom.interceptors`, with its defaults. */
export interface Settings {
  external: string[];
  preload: boolean;
  checks: boolean;
  esbuild: BuildOptions;
}

const packageNames: Rule = {
  accepts: (value) =>
    strings.accepts(value) && (value as string[]).every((name) => /^(@[^/]+\/)?[^./][^/]*$/.test(name)),
  expected: "a list of package names, such as [sharp]",
};

const aMapping: Rule = {
  accepts: isJsonObject,
  expected: "a mapping of esbuild's options, such as { minify: false }",
};

/** The plugin decides what goes in, and where it comes out. */
const reservedOptions =
  "entryPoints stdin outdir outfile outbase entryNames chunkNames outExtension write bundle".split(" ");

/** Reads the plugin's settings, and refuses any that it does not know. */
export function readSettings({ custom }: Service): Settings {
  const misspelt = Object.keys(custom ?? {}).find(
    (key) => /^(lambda-?)?interceptors?$/i.test(key) && key !== "interceptors",
  );
  if (misspelt) throw new SetupError(`custom.${misspelt} is not read: rename it custom.interceptors`);
  const given = custom?.interceptors ?? {};
  try {
    const rules = { external: packageNames, preload: aBoolean, checks: aBoolean, esbuild: aMapping };
    checkOptions("custom.interceptors", given, rules);
  } catch (refusal) {
    throw new SetupError((refusal as Error).message);
  }
  const settings: Settings = { external: [], preload: false, checks: true, esbuild: {}, ...given };
  const reserved = reservedOptions.find((option) => option in settings.esbuild);
  if (reserved) throw new SetupError(`custom.interceptors.esbuild.${reserved} is set by the plugin: remove it`);
  if (settings.preload && (settings.esbuild.format ?? "esm") !== "esm") {
    throw new SetupError("custom.interceptors.preload needs an ES module: remove esbuild.format");
  }
  return settings;
}
