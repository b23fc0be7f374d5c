// What a function has of this library.
import { packageAt } from "./installed.js";
import { library } from "./packages.js";
import type { Plan } from "./plan.js";
import { remembered } from "./remembered.js";

/** The parts of this library that a function has. */
export class LibraryParts {
  /** Its files in the bundle, as in `batch/each-record`. */
  readonly #files = new Set<string>();
  /** Its entry points that are left out of the bundle, and so are there as a whole. */
  readonly #entryPoints: string[] = [];

  constructor({ bundled, code: { survey, entry } }: Plan) {
    const isLibrary = remembered((root: string) => packageAt(library, root).manifest.name === library);
    for (const path of bundled) {
      if (!survey.isLive(entry, path) && path !== entry) continue;
      const [, root, file] =
        /^(.*)\/(?:dist\/esm|dist\/cjs|src)\/((?:\w+\/)+[\w-]+)\.[jt]s$/.exec(path.replaceAll("\\", "/")) ?? [];
      if (root && file && isLibrary(root)) this.#files.add(file);
      for (const { specifier, to } of survey.edgesOf(path)) {
        if (specifier.split("/")[0] === library && !bundled.has(to ?? "")) this.#entryPoints.push(specifier);
      }
    }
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
