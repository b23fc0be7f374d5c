import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildOptions, Plugin } from "esbuild";
import { isJsonObject } from "../payloads/json-object.js";
import { aBoolean, checkOptions, type Rule, strings } from "../utils/options.js";
import { type Serverless, SetupError } from "./framework.js";

/** `custom.interceptors`, with its defaults. */
export interface Settings {
  external: string[];
  bundle: string[];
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
export async function readSettings(serverless: Serverless): Promise<Settings> {
  const { custom } = serverless.service;
  const misspelt = Object.keys(custom ?? {}).find(
    (key) => /^(lambda-?)?interceptors?$/i.test(key) && key !== "interceptors",
  );
  if (misspelt) throw new SetupError(`custom.${misspelt} is not read: rename it custom.interceptors`);
  const given = custom?.interceptors ?? {};
  try {
    const rules = {
      external: packageNames,
      preload: aBoolean,
      checks: aBoolean,
      esbuild: aMapping,
      bundle: packageNames,
    };
    checkOptions("custom.interceptors", given, rules);
  } catch (refusal) {
    throw new SetupError((refusal as Error).message);
  }
  const settings: Settings = { external: [], bundle: [], preload: false, checks: true, esbuild: {}, ...given };
  const inBoth = settings.bundle.find((name) => settings.external.includes(name));
  if (inBoth) throw new SetupError(`custom.interceptors has ${inBoth} in both bundle and external: remove it from one`);
  const reserved = reservedOptions.find((option) => option in settings.esbuild);
  if (reserved) throw new SetupError(`custom.interceptors.esbuild.${reserved} is set by the plugin: remove it`);
  if (settings.preload && (settings.esbuild.format ?? "esm") !== "esm") {
    throw new SetupError("custom.interceptors.preload needs an ES module: remove esbuild.format");
  }
  const { plugins } = settings.esbuild;
  if (plugins === undefined) return settings;
  return { ...settings, esbuild: { ...settings.esbuild, plugins: await loadPlugins(plugins, serverless) } };
}

/** YAML cannot hold a plugin, so the setting may be the path of a file that exports the list, or a function that gives it. */
async function loadPlugins(setting: unknown, serverless: Serverless): Promise<Plugin[]> {
  const refusal = (problem: string) => new SetupError(`custom.interceptors.esbuild.plugins ${problem}`);
  let plugins = setting;
  if (typeof setting === "string") {
    const file = ["", ".js", ".mjs", ".cjs"]
      .map((end) => resolve(serverless.serviceDir, setting + end))
      .find(existsSync);
    if (!file) throw refusal(`names ${setting}, and there is no such file`);
    const loaded = await import(pathToFileURL(file).href).catch((error) => {
      throw refusal(`names ${setting}, which cannot be loaded: ${error?.message}`);
    });
    const exported = loaded.default?.default ?? loaded.default ?? loaded.plugins;
    plugins = typeof exported === "function" ? await exported(serverless) : exported;
  }
  if (Array.isArray(plugins) && plugins.every((plugin) => typeof plugin?.setup === "function")) return plugins;
  throw refusal("must be the path of a file whose default export is a list of esbuild plugins, such as ./plugins.mjs");
}

/** A list under `custom.interceptors`, written so that it can be pasted into serverless.yml. */
export function settingWith(setting: "external" | "bundle" | "esbuild.external", names: readonly string[]): string {
  const list = `${setting.replace("esbuild.", "")}: [${names.map((name) => (/^\w/.test(name) ? name : `"${name}"`)).join(", ")}]`;
  return `custom.interceptors.${setting}, as in custom: { interceptors: { ${setting.startsWith("esbuild.") ? `esbuild: { ${list} }` : list} } }`;
}
