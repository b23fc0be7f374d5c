export default {
  plugins: [import.meta.resolve("@stryker-mutator/jest-runner")],
  // Stryker cannot parse a declared class, and that file has only types.
  mutate: [
    "src/engine/chain/*.ts",
    "src/engine/outcome/{chain-policy,describe-error,flush-output,open-transactions,settle,verdict}.ts",
    "src/engine/wrapping/{cold-start,limited-clock,start-chain}.ts",
    "src/utils/{awaitable,within}.ts",
    "src/batch/*.ts",
    "src/core/timeout.ts",
    "src/core/transaction/*.ts",
    "!src/engine/chain/interceptor.ts",
    "!src/engine/chain/{per-invocation,lambda-context}.ts",
  ],
  testRunner: "jest",
  testRunnerNodeArgs: ["--experimental-vm-modules", "--disable-warning=ExperimentalWarning"],
  jest: { configFile: "test/mutation/jest.config.js", enableFindRelatedTests: false },
  // Stryker would rewrite tsconfig.json through TypeScript's JavaScript API, which version 7 does not have.
  tsconfigFile: "none",
  ignorePatterns: ["bench", "docs", "test/e2e", "test/released/*.json", ".build"],
  tempDirName: ".build/stryker",
  reporters: ["clear-text", "progress-append-only"],
  clearTextReporter: { reportTests: false, logTests: false, allowColor: false },
  concurrency: 2,
  // Jest keeps every ES module that it has loaded.
  maxTestRunnerReuse: 40,
  thresholds: { break: 90 },
};
