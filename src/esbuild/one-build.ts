import type { Plugin } from "esbuild";
import { isQuestion, resolveInstead } from "./ask-esbuild.js";

/**
 * Leads a `require` of this library to its ES build. A service that imports it, with a shared package that requires it, would
 * otherwise have both builds in its bundle.
 */
export const oneBuild: Plugin = {
  name: "one-build",
  setup(build) {
    build.onResolve({ filter: /^lambda-interceptors($|\/)/ }, async (args) => {
      if (args.kind !== "require-call" || isQuestion(args)) return undefined;
      const found = await resolveInstead(build, args.path, { ...args, kind: "import-statement" });
      return found.errors.length > 0 || found.external ? undefined : found;
    });
  },
};
