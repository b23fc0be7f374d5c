// The errors that esbuild finds in packages. Node would meet them only if that code ran, so they do not stop a build.
import { resolve } from "node:path";
import type { Message, Plugin } from "esbuild";
import { leavesOut } from "../../esbuild/on-demand.js";
import type { Packages } from "./packages.js";

const namespace = "not-installed";

/** A filter for exactly these texts. esbuild applies it by itself, which is much quicker than calling a plugin. */
export function exactly(texts: Iterable<string>, ending = "$"): RegExp {
  const escaped = [...new Set(texts)].map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^(${["<none>", ...escaped].join("|")})${ending}`);
}

/** The errors of one service's packages. */
export class Excuses {
  readonly #packages: Packages;
  /** The paths that lead nowhere, by the file that imports them. */
  readonly missing = new Map<string, Set<string>>();
  /** The files that esbuild refuses, each with its reason. */
  readonly unbuildable = new Map<string, string>();

  constructor(packages: Packages) {
    this.#packages = packages;
  }

  /** Takes note of a build's errors, and says whether the next build will get past any of them. */
  excuseAny(errors: readonly Message[]): boolean {
    let hasNew = false;
    for (const { text, location } of errors) {
      const file = resolve(this.#packages.serviceDir, location?.file ?? "");
      const owner = location && this.#packages.ownerOf(file);
      if (!owner) continue;
      const path = /^Could not resolve "([^*]*)"$/.exec(text)?.[1];
      if (path) {
        hasNew ||= !this.missing.get(file)?.has(path);
        this.missing.set(file, new Set(this.missing.get(file)).add(path));
      } else if (!this.unbuildable.has(file) && !this.#packages.isExempt(owner.name)) {
        hasNew = true;
        this.unbuildable.set(file, text);
      }
    }
    return hasNew;
  }

  /** An esbuild plugin that leaves each missing import to fail when it runs. */
  get leavingMissing(): Plugin {
    const filter = exactly([...this.missing.values()].flatMap((paths) => [...paths]));
    return {
      name: `${leavesOut} ${namespace}`,
      setup: (build) => {
        build.onResolve({ filter }, (args) => {
          const { path, importer, kind } = args;
          if (args.namespace === namespace) return { path, external: true };
          if (!this.missing.get(importer)?.has(path)) return undefined;
          // A real `import` would go to the top of the bundle, and fail even if its file is never loaded.
          return kind === "import-statement"
            ? { path: `${path}.cjs`, namespace, pluginData: path }
            : { path, external: true };
        });
        build.onLoad({ filter: /./, namespace }, ({ pluginData }) => ({
          contents: `module.exports = require(${JSON.stringify(pluginData)});`,
        }));
      },
    };
  }

  /** An esbuild plugin that empties the files which it refuses. Any name can be imported from what is left. */
  get emptyingUnbuildable(): Plugin {
    const contents = 'export * from "node:path"; export default undefined;';
    const filter = exactly(this.unbuildable.keys());
    return { name: "unbuildable", setup: (build) => build.onLoad({ filter }, () => ({ contents })) };
  }
}
