// The lockfile pins an SDK that runs on Node 20, so its notice about later releases is only noise here.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";

/** Tests that run the compiler. What they find does not depend on the version of Node. */
const types = ["/test/released/", "/test/public-types", "/test/published-types"];

/** Tests that bundle, that start a server or other processes, or that compare us with another package. */
const tools = [
  "/test/(esbuild|server|serverless|shop|simulation)/",
  "/test/(bundle-size|docs)",
  "/test/core/transaction-outcomes",
  "/test/http/(cold-start|jwt/jose-agreement)",
  "/test/idempotency/(contract|dynamodb/|outages)",
  "/test/observability/(otel/|safe-lines)",
  "/test/.*(memory|recipes)",
];

// Tests import the library by its package name, so they run against dist/ and its export map.
const project = (displayName, files) => ({
  displayName,
  roots: ["<rootDir>/test"],
  modulePathIgnorePatterns: ["<rootDir>/test/e2e", "<rootDir>/test/mutation"],
  transform: {},
  restoreMocks: true,
  ...files,
});
const testsIn = (paths) => paths.map((path) => `${path}.*\\.test\\.js$`);

export default {
  projects: [
    project("unit", { testPathIgnorePatterns: testsIn([...types, ...tools]) }),
    project("types", { testRegex: testsIn(types) }),
    project("tools", { testRegex: testsIn(tools) }),
  ],
  // Jest would leave a core free, which on a machine with two means one file at a time.
  maxWorkers: "100%",
  testTimeout: 60_000,
};
