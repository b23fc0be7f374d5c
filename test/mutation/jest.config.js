// The chain's and the batch's tests, against the source, which is where Stryker puts its mutants.
export default {
  rootDir: "../..",
  roots: ["<rootDir>/test/mutation"],
  moduleNameMapper: { "^lambda-interceptors(/.*)?$": "<rootDir>/src$1/index.ts" },
  resolver: "<rootDir>/test/mutation/resolver.cjs",
  extensionsToTreatAsEsm: [".ts"],
  transform: { "\\.ts$": "<rootDir>/test/mutation/transformer.cjs" },
  restoreMocks: true,
  testTimeout: 5000,
};
