// The AWS SDK imports much of itself only when it needs it, such as its credential providers for laptops. Functions that
// are built together cannot be split into chunks, so that code is built once, apart, and each zip gets what it may import.
import { createHash } from "node:crypto";
import { basename, join, resolve } from "node:path";
import type { BuildOptions, Plugin } from "esbuild";
import { isQuestion, pathFromRoot } from "../../esbuild/ask-esbuild.js";
import type { Outcome } from "./bundler.js";
import type { BuiltFile } from "./bundles.js";
import { sdkNames } from "./packages.js";

const importOf = (name: string) => `./${name}.mjs`;

/** What the SDK imports on demand in one build. */
export class SdkOnDemand {
  /** The SDK's files, by the names of their chunks. */
  readonly #files = new Map<string, string>();
  readonly #outdir: string;

  /** `outdir` is the folder of any of the bundles. They all lie equally deep, so the same source maps suit each. */
  constructor(outdir: string) {
    this.#outdir = outdir;
  }

  /** An esbuild plugin that leaves those imports out of the bundles. */
  get plugin(): Plugin {
    return {
      name: "sdk-on-demand",
      setup: (build) =>
        build.onResolve({ filter: sdkNames }, async (args) => {
          const { path, ...place } = args;
          if (args.kind !== "dynamic-import" || isQuestion(args)) return undefined;
          const found = await build.resolve(path, { ...place, kind: "import-statement" });
          if (!found.path.includes("dist-es")) return undefined;
          // Two versions of a package may be installed.
          const hash = createHash("sha256").update(pathFromRoot(build, found.path)).digest("hex").slice(0, 8);
          const name = `${path.replace(sdkNames, "").replaceAll("/", "-")}-${hash}`;
          this.#files.set(name, found.path);
          return { path: importOf(name), external: true };
        }),
    };
  }

  /** What to lay over the options of the bundles to build the chunks, or nothing if there are none. */
  get options(): BuildOptions | undefined {
    const entryPoints = [...this.#files.keys()].sort().map((out) => ({ in: this.#files.get(out) as string, out }));
    return entryPoints.length > 0 ? { entryPoints, outdir: this.#outdir, splitting: true } : undefined;
  }

  /** The files of that build to which a bundle's imports lead, placed in its `folder`. `workingDir` is where the metafile's paths start. */
  filesFor(
    imports: readonly string[],
    { metafile, outputFiles }: Outcome,
    workingDir: string,
    folder: string,
  ): BuiltFile[] {
    const outputs = new Map(
      Object.entries(metafile.outputs).map(([path, output]) => [resolve(workingDir, path), output]),
    );
    const names = [...this.#files.keys()].filter((name) => imports.includes(importOf(name)));
    const needed = new Set(names.map((name) => join(this.#outdir, `${name}.mjs`)));
    for (const file of needed) {
      for (const { path, external } of outputs.get(file)?.imports ?? [])
        if (!external) needed.add(resolve(workingDir, path));
    }
    return outputFiles
      .filter(({ path }) => needed.has(path.replace(/\.(map|LEGAL\.txt)$/, "")))
      .map(({ path, contents }) => ({ path: join(folder, basename(path)), contents }));
  }
}
