import { dirname, resolve } from "node:path";
import { getTsconfig, parseTsconfig } from "./third-party.js";

/** Whether the tsconfig for a file has `emitDecoratorMetadata`. `chosen` is the one that the settings name, if they do. */
export function asksForDecoratorMetadata(file: string, serviceDir: string, chosen: string | undefined): boolean {
  try {
    const config = chosen ? parseTsconfig(resolve(serviceDir, chosen)) : getTsconfig(dirname(file))?.config;
    return config?.compilerOptions?.emitDecoratorMetadata === true;
  } catch {
    // A tsconfig that is broken is for esbuild to report.
    return false;
  }
}
