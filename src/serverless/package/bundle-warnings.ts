// Tells the user where a bundle may not do what its source does.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { FrameworkLog } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { settingWith } from "../settings.js";
import { inputsOf } from "./bundle-contents.js";
import { type Bundle, type Bundler, computedLoads } from "./bundler.js";
import { packageOfFile } from "./installed.js";
import { asksForItsPlace } from "./source-places.js";
import { asksForDecoratorMetadata } from "./tsconfig.js";

/** Collects the warnings of a service's bundles. Functions share files, so each warning is shown once. */
export class BundleWarnings {
  readonly #bundler: Bundler;
  readonly #messages = new Set<string>();
  readonly #loadingPackages = new Set<string>();
  readonly #checkedFiles = new Set<string>();

  constructor(bundler: Bundler) {
    this.#bundler = bundler;
  }

  /** Looks at one function's bundle. */
  async add(target: NodeFunction, bundle: Bundle): Promise<void> {
    const { esbuild, serviceDir, settings } = this.#bundler;
    const ownerOf = (input: string) => packageOfFile(resolve(serviceDir, input))?.name;
    const inputs = inputsOf(bundle);

    const own = bundle.warnings.filter(({ location }) => !ownerOf(location?.file ?? ""));
    for (const text of await esbuild.formatMessages(own, { kind: "warning" })) this.#messages.add(text.trimEnd());

    const computing = bundle.warnings.filter(({ id }) => computedLoads.includes(id));
    const computingFiles = new Set(computing.map(({ location }) => location?.file));
    for (const input of inputs) {
      if (this.#checkedFiles.has(input) || !existsSync(resolve(serviceDir, input))) continue;
      this.#checkedFiles.add(input);
      const owner = ownerOf(input);
      // For `require("./routes/" + name)`, esbuild bundles all that matches, but finds a file only by its full name.
      const pattern = bundle.metafile.inputs[input]?.imports.find(({ path }) => path.endsWith("*"))?.path;
      if (!owner) {
        if (pattern) this.#messages.add(openEndedLoad(input, pattern));
      } else if (pattern || computingFiles.has(input) || (await asksForItsPlace(esbuild, resolve(serviceDir, input)))) {
        this.#loadingPackages.add(owner);
      }
    }

    const hasTypeScript = inputs.some((input) => /\.[cm]?tsx?$/.test(input) && !ownerOf(input));
    if (hasTypeScript && !settings.esbuild.plugins?.length && asksForDecoratorMetadata(target.file, this.#bundler)) {
      this.#messages.add(
        "The tsconfig has emitDecoratorMetadata, which esbuild ignores, so injection by type, as in Nest or tsyringe, will fail. Set custom.interceptors.esbuild.plugins to a file with a plugin that compiles decorators, or remove that option.",
      );
    }
  }

  /** Shows all that has been found. */
  show(log: FrameworkLog): void {
    for (const message of this.#messages) log.warning(message);
    const names = [...this.#loadingPackages].sort();
    if (names.length === 0) return;
    log.warning(
      `These bundled packages load files by computed names, which a bundle may lack: ${names.join(", ")}. If one fails to find a file, add it to ${settingWith("external", names.slice(0, 1))}`,
    );
  }
}

const openEndedLoad = (file: string, pattern: string) =>
  `${file} loads ${pattern} by a computed name, which in a bundle needs the file's extension. Add that to the name, as in name + ".js".`;
