export { bundleOptions } from "./bundle-options.js";
export { lazyBuiltins } from "./lazy-builtins.js";
