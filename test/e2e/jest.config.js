// The root is the project's, so that the library's name resolves to dist/ here too.
export default {
  rootDir: "../..",
  roots: ["<rootDir>/test/e2e"],
  transform: {},
  restoreMocks: true,
  testTimeout: 300_000,
};
