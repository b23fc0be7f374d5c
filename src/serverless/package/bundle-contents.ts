// What is in a bundle, as esbuild reports it.
import { resolve } from "node:path";
import type { Bundle } from "./bundler.js";
import { packageAt } from "./installed.js";

const library = "lambda-interceptors";

/** The inputs that have left any code in the bundle, as esbuild names them. */
export function inputsOf({ metafile }: Bundle): string[] {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  return inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([input]) => input);
}

/** The paths that the bundle still imports when it runs. */
export const importsOf = ({ metafile }: Bundle): Set<string> =>
  new Set(Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path)));

/** The parts of this library that a function has. */
export class LibraryParts {
  /** Its files in the bundle, as in `batch/each-record`. */
  readonly #files = new Set<string>();
  /** Its entry points that are external, and so are there as a whole. */
  readonly #entryPoints: string[];

  constructor(bundle: Bundle, serviceDir: string) {
    const packageNames = new Map<string, string | undefined>();
    for (const input of inputsOf(bundle)) {
      const path = resolve(serviceDir, input).replaceAll("\\", "/");
      const [, root, file] = /^(.*)\/(?:dist\/esm|dist\/cjs|src)\/(\w+\/[\w-]+)\.[jt]s$/.exec(path) ?? [];
      if (!root || !file) continue;
      if (!packageNames.has(root)) packageNames.set(root, packageAt(library, root).manifest.name);
      if (packageNames.get(root) === library) this.#files.add(file);
    }
    this.#entryPoints = [...importsOf(bundle)].filter((path) => path.split("/")[0] === library);
  }

  get hasAny(): boolean {
    return this.#files.size > 0 || this.#entryPoints.length > 0;
  }

  get hasEachRecord(): boolean {
    return this.#files.has("batch/each-record") || this.#entryPoints.includes(`${library}/batch`);
  }

  get hasStreaming(): boolean {
    return this.#files.has("stream/with-streaming-interceptors") || this.#entryPoints.includes(`${library}/stream`);
  }

  get hasTimeout(): boolean {
    return this.#files.has("core/timeout") || this.#entryPoints.includes(library);
  }
}
