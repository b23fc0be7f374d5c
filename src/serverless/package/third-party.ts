// All that the plugin takes from other packages. The build puts their code into this one file, with their licences, so
// that the library has no dependency.
import micromatch from "micromatch";

export { type AnyNode, parse as parseScript } from "acorn";
export { getTsconfig, parseTsconfig } from "get-tsconfig";

/** A test of paths against a glob, with the matcher and the options that Serverless uses for `package.patterns`. */
export const matcherOf = (glob: string): ((path: string) => boolean) => micromatch.matcher(glob, { dot: true });
