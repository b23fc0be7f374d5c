import type { JWTVerifyGetKey } from "jose";

/** Finds the key that a token's header names. */
export type KeyFinder = JWTVerifyGetKey;

type Jose = Pick<typeof import("jose"), "jwtVerify" | "createLocalJWKSet">;

let loaded: Jose | undefined;

/** jose is an ES module only, so a static import would keep CommonJS from loading this file. */
async function importJose(): Promise<Jose> {
  const [verify, keySet] = await Promise.all([import("jose/jwt/verify"), import("jose/jwks/local")]);
  return { jwtVerify: verify.jwtVerify, createLocalJWKSet: keySet.createLocalJWKSet };
}

/** Jest has no `import()` unless it is configured for one, but Node's own loader is still within reach. */
function importOutsideJest(): Promise<Jose> {
  const { compileFunction, constants } = process.getBuiltinModule("node:vm");
  const options = { filename: __filename, importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER };
  return compileFunction("return import(name)", ["name"], options)("jose");
}

/** The parts of jose that are in use. */
export async function loadJose(): Promise<Jose> {
  loaded ??= await importJose().catch((cause) => {
    if (String(cause?.code).startsWith("ERR_VM_DYNAMIC_IMPORT")) return importOutsideJest();
    throw new Error("jwtAuth cannot load jose: run npm install jose", { cause });
  });
  return loaded;
}
