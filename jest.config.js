// Tests import the library by its package name, so they run against dist/ and its export map.
export default {
  roots: ["<rootDir>/test"],
  modulePathIgnorePatterns: ["<rootDir>/test/e2e"],
  transform: {},
  restoreMocks: true,
  testTimeout: 60_000,
};
