// The lockfile pins an SDK that runs on Node 20, so its notice about later releases is only noise here.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";

// Tests import the library by its package name, so they run against dist/ and its export map.
export default {
  roots: ["<rootDir>/test"],
  modulePathIgnorePatterns: ["<rootDir>/test/e2e", "<rootDir>/test/mutation"],
  transform: {},
  restoreMocks: true,
  testTimeout: 60_000,
};
