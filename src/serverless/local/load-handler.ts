import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isStreaming } from "../../engine/wrapping/streaming-mark.js";
import { rulesOf } from "../runtimes.js";
import { departs, type LocalFunction } from "./local-function.js";
import { installTrace } from "./trace.js";

/** Any Node handler. */
export type Handler = (...parameters: unknown[]) => unknown;

/** Imports the latest bundle, and finds the handler in it. */
export async function loadHandler(local: LocalFunction): Promise<Handler> {
  const { name, folder, exportPath, nodeVersion, trace } = local;
  const rules = rulesOf(nodeVersion);
  process.setSourceMapsEnabled(true);
  if (trace) installTrace(trace.hasColour);
  const { url, error } = JSON.parse(readFileSync(join(folder, "latest.json"), "utf8"));
  if (error) throw new Error(error);
  const loaded = await import(url);
  let handler = url.endsWith(".cjs") ? loaded.default : loaded;
  for (const member of exportPath) {
    if (typeof handler === "function" && !rules.looksInFunctions) {
      departs(
        local,
        `Lambda on Node.js ${nodeVersion} does not look for ${exportPath.join(".")} inside a class or a function. Export the handler by itself.`,
      );
    }
    handler = handler?.[member];
  }
  if (typeof handler !== "function") {
    throw new TypeError(`The export ${exportPath.join(".")} is not a function. For a router, export its handler.`);
  }
  if (!rules.hasCallbacks && handler.length > 2 && !isStreaming(handler)) {
    departs(
      local,
      `the handler of ${name} declares three parameters, which Lambda refuses on Node.js 24 and later. Remove the callback, or wrap the handler in fromCallback from lambda-interceptors.`,
    );
  }
  return handler;
}
