/** What differs between Lambda's Node runtimes. The end-to-end tests hold it against AWS's own runtime clients. */
export interface RuntimeRules {
  /** Whether `main.handler` also finds a member of the default export. */
  looksInDefault: boolean;
  /** Whether `main.Api.run` finds a member of a class or a function, and not only of an object. */
  looksInFunctions: boolean;
  /** Whether a handler gets a callback, and `context.succeed`, `fail` and `done`. */
  hasCallbacks: boolean;
  /** Whether a result counts if it is returned with no promise. Otherwise the answer is `null`. */
  takesPlainResult: boolean;
}

const untilNode22: RuntimeRules = {
  looksInDefault: false,
  looksInFunctions: true,
  hasCallbacks: true,
  takesPlainResult: false,
};
const sinceNode24: RuntimeRules = {
  looksInDefault: true,
  looksInFunctions: false,
  hasCallbacks: false,
  takesPlainResult: true,
};

/** The rules of the runtime that has this major version of Node. */
export const rulesOf = (nodeVersion: number): RuntimeRules => (nodeVersion >= 24 ? sinceNode24 : untilNode22);
