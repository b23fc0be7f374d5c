import { join } from "node:path";
import { root } from "../support/process.js";

/** Compiler options that find the library's build, which is not among this folder's packages. */
export const builtTypes = {
  paths: {
    "lambda-interceptors": [join(root, "dist/esm/index.d.ts")],
    "lambda-interceptors/*": [join(root, "dist/esm/*/index.d.ts")],
  },
};
