// Lambda is reported to give a function more CPU while it loads than in a request, and with provisioned concurrency nobody
// waits for loading. So a factory calls these for what it is sure to need.

/** Loads `node:crypto`. */
export function loadCrypto(): void {
  process.getBuiltinModule("node:crypto");
}

/** Has Node set up standard output and standard error, which it does when they are first read. */
export const loadOutput = (): unknown => [process.stdout, process.stderr];
