// Builds the bundles of functions that have been planned.
import { basename, isAbsolute, join, posix, resolve } from "node:path";
import type { BuildOptions, Message, OutputFile, Plugin } from "esbuild";
import { optionsWith } from "../../esbuild/bundle-options.js";
import type { SdkImports } from "../../esbuild/small-sdk.js";
import { buildError } from "./build-errors.js";
import { type Group, groupsOf, pathToRoot } from "./build-groups.js";
import type { Bundler, Outcome } from "./bundler.js";
import { entryPlugin, pathOfEntry } from "./entry.js";
import { inTurns } from "./in-turns.js";
import type { Plan } from "./plan.js";
import type { Planned } from "./planner.js";
import { SdkOnDemand } from "./sdk-on-demand.js";
import { shippedImports } from "./shipped-imports.js";
import { withSourcePlaces } from "./source-places.js";
import { computedLoads } from "./survey.js";

/** A file that a build has made, by its full path. */
export type BuiltFile = Pick<OutputFile, "path" | "contents">;

/** One function's bundle, in memory. */
export interface Bundle extends Planned {
  /** Its entry's file comes first. */
  files: [BuiltFile, ...BuiltFile[]];
  /** Those of the whole build that it was part of. */
  warnings: Message[];
}

/** What differs between bundles for zips and for a local run. */
export interface Destination {
  /** The folder that stands for the root of a zip. */
  root: string;
  /** The folder of a function's bundle, from the root. */
  folderOf(planned: Planned): string;
  /** The name of its entry's file, with no extension. */
  nameOf(planned: Planned, code: Uint8Array): string;
  /** Where a file lies when the bundle runs: an absolute path, or one from the root. */
  placeOf(file: string, plan: Plan): string;
  /** Whether to keep what the SDK imports on demand out of the bundles, which takes another build. */
  splitsSdk: boolean;
  /** Laid over all other options. */
  options?: BuildOptions;
}

/** Two functions may have one file, so an entry is built under a name of this form, and renamed afterwards. */
const tagOf = (index: number) => `__function${index}__`;

/** Renames an entry's file or its source map. The code names the map in its last line. */
function renamed({ path, contents }: OutputFile, tag: string, name: string): BuiltFile {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  const at = bytes.lastIndexOf(tag);
  const parts =
    at < 0 ? [bytes] : [bytes.subarray(0, at), Buffer.from(encodeURIComponent(name)), bytes.subarray(at + tag.length)];
  return { path: path.replace(tag, () => name), contents: Buffer.concat(parts) };
}

/** The builds for one destination. */
class Builds {
  readonly #bundler: Bundler;
  readonly #destination: Destination;
  readonly #sdkImports: SdkImports = new Map();

  constructor(bundler: Bundler, destination: Destination) {
    this.#bundler = bundler;
    this.#destination = destination;
  }

  async build(group: Group): Promise<Bundle[]> {
    const { members, isSplit } = group;
    const [first] = members;
    const bundler = this.#bundler;
    const { root, folderOf, splitsSdk } = this.#destination;
    const sdk = new SdkOnDemand(join(root, folderOf(first)));
    const hasSdkApart =
      splitsSdk && !isSplit && first.entry.format === "esm" && bundler.settings.esbuild.splitting !== false;

    const outcome = await this.#run(first, {
      // Chunks are written to `outdir`, and must lie beside their entry.
      outdir: isSplit ? join(root, folderOf(first)) : root,
      entryPoints: members.map((member, index) => ({
        in: pathOfEntry(member.entry),
        out: posix.join(isSplit ? "" : folderOf(member), tagOf(index)),
      })),
      splitting: isSplit,
      plugins: [...this.#pluginsFor(group), ...(hasSdkApart ? [sdk.plugin] : [])],
    });
    const chunks = sdk.options && (await this.#run(first, sdk.options));
    const errors = [...outcome.errors, ...(chunks?.errors ?? [])];
    if (errors.length > 0 && members.length === 1) throw await buildError(first.entry.target, errors, bundler);
    // An error does not say whose it is.
    if (errors.length > 0)
      return (await inTurns(members, (member) => this.build({ members: [member], isSplit }))).flat();

    return members.map((member, index) => {
      const files = this.#filesOf(member, tagOf(index), outcome, isSplit);
      const [, output] =
        Object.entries(outcome.metafile.outputs).find(
          ([path, { entryPoint }]) => entryPoint && path.includes(tagOf(index)),
        ) ?? [];
      const imports = output?.imports.map(({ path }) => path) ?? [];
      if (chunks) files.push(...sdk.filesFor(imports, chunks, bundler.serviceDir, join(root, folderOf(member))));
      return { ...member, files, warnings: outcome.warnings };
    });
  }

  #run({ entry }: Planned, options: BuildOptions): Promise<Outcome> {
    const overrides = { ...this.#bundler.optionsFor(entry, computedLoads), ...this.#destination.options, ...options };
    return this.#bundler.run(optionsWith(overrides, this.#sdkImports));
  }

  #pluginsFor({ members }: Group): Plugin[] {
    const { folderOf, placeOf } = this.#destination;
    const [first] = members;
    const { packages, excuses } = first.plan.code.survey;
    const plans = members.map(({ plan }) => plan);
    function fromBundle(file: string, plan: Plan): string {
      const place = placeOf(file, plan);
      return isAbsolute(place) ? place : pathToRoot(folderOf(first)) + place;
    }
    function placeToTell(file: string): string | undefined {
      const plan = packages.ownerOf(file) ? plans.find(({ askingFiles }) => askingFiles.has(file)) : first.plan;
      return plan && fromBundle(file, plan);
    }
    return [
      entryPlugin(members.map(({ entry }) => entry)),
      shippedImports(plans, fromBundle),
      excuses.leavingMissing,
      ...withSourcePlaces(this.#bundler.plugins, placeToTell),
    ];
  }

  /** A function's own files of a build. An asset, such as a picture for the `file` loader, is among its entry's imports. */
  #filesOf(planned: Planned, tag: string, { outputFiles, metafile }: Outcome, isSplit: boolean): Bundle["files"] {
    const { serviceDir } = this.#bundler;
    const isTagged = (path: string) => basename(path).startsWith(tag);
    const imports = Object.entries(metafile.outputs).flatMap(([path, output]) =>
      isTagged(path) ? output.imports : [],
    );
    const assets = imports.map(({ path }) => resolve(serviceDir, path));
    const tagged = outputFiles.filter(({ path }) => isTagged(path));
    const code = tagged.find(({ path }) => /\.[cm]js$/.test(path)) as OutputFile;
    const name = this.#destination.nameOf(planned, code.contents);
    return [
      renamed(code, tag, name),
      ...tagged.filter((file) => file !== code).map((file) => renamed(file, tag, name)),
      ...outputFiles.filter(({ path }) => !isTagged(path) && (isSplit || assets.includes(path))),
    ];
  }
}

/** Builds the bundles, which are given in the order of their functions. `onBuilt` is told how many are done. */
export async function buildBundles(
  bundler: Bundler,
  functions: readonly Planned[],
  destination: Destination,
  onBuilt?: (count: number) => void,
): Promise<Bundle[]> {
  const builds = new Builds(bundler, destination);
  const bundles: Bundle[] = [];
  await inTurns(
    groupsOf(functions, destination.folderOf, bundler.settings.esbuild.splitting !== false),
    async (group) => {
      bundles.push(...(await builds.build(group)));
      onBuilt?.(bundles.length);
    },
  );
  return functions.map(({ entry }) => bundles.find((bundle) => bundle.entry === entry) as Bundle);
}
