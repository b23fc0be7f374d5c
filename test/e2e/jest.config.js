export default {
  rootDir: "../..",
  roots: ["<rootDir>/test/e2e"],
  // This folder is a package of its own, so the library's name needs pointing at the build.
  moduleNameMapper: { "^lambda-interceptors(/.*)?$": "<rootDir>/dist/esm$1/index.js" },
  transform: {},
  restoreMocks: true,
  testTimeout: 300_000,
};
