// jose verifies the HS and PS algorithms, and is loaded only for those.

type Jose = Pick<typeof import("jose"), "compactVerify">;

let loaded: Jose | undefined;

/** jose is an ES module only, so a static import would keep CommonJS from loading this file. */
async function importJose(): Promise<Jose> {
  // The `try` tells a bundler that the package may be missing.
  try {
    return await import("jose/jws/compact/verify");
  } catch (cause) {
    if (String((cause as { code?: string }).code).startsWith("ERR_VM_DYNAMIC_IMPORT")) return importOutsideJest();
    throw new Error("jwtAuth needs jose for the HS and PS algorithms: run npm install jose", { cause });
  }
}

/** Jest has no `import()` unless it is configured for one, but Node's own loader is still within reach. */
function importOutsideJest(): Promise<Jose> {
  const { compileFunction, constants } = process.getBuiltinModule("node:vm");
  const options = { filename: __filename, importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER };
  return compileFunction("return import(name)", ["name"], options)("jose");
}

/** The part of jose that is in use. */
export async function loadJose(): Promise<Jose> {
  loaded ??= await importJose();
  return loaded;
}
