// Settings that people bring along from other bundlers, and that this plugin does not read.
import { isJsonObject } from "../payloads/json-object.js";
import type { Serverless } from "./framework.js";

/** The settings whose place is not simply under `custom.interceptors.esbuild`. */
const moved: Record<string, string> = {
  external: "external becomes custom.interceptors.external",
  exclude: "exclude becomes custom.interceptors.esbuild.external",
  configFile: "what configFile gives must be written out, with its plugins in a file of their own",
};

function warningAbout(place: string, settings: unknown): string[] {
  if (!isJsonObject(settings) || Object.keys(settings).length === 0) return [];
  const moves = Object.entries(moved).flatMap(([name, move]) => (name in settings ? move : []));
  const rest = "esbuild's own options, and plugins, go under custom.interceptors.esbuild";
  return [
    `${place} is not read, since lambda-interceptors does the bundling. Move it: ${[...moves, rest].join("; ")}.`,
  ];
}

/** Warnings about the settings of serverless-esbuild, and those of Serverless 4's own bundler. */
export function foreignSettingWarnings({ service, configurationInput }: Serverless): string[] {
  return [
    ...warningAbout("custom.esbuild", service.custom?.esbuild),
    ...warningAbout("build.esbuild", Object(configurationInput?.build ?? service.build).esbuild),
  ];
}
