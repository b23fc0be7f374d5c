import type { Rule } from "./check-options.js";

/** Accepts `true` and `false`. */
export const aBoolean: Rule = [(value) => typeof value === "boolean", "true or false"];

/** Accepts a string that is not empty. */
export const aString: Rule = [(value) => typeof value === "string" && value !== "", "a non-empty string"];

/** Accepts a list of strings that are not empty. */
export const strings: Rule = [(value) => Array.isArray(value) && value.every(aString[0]), "an array of strings"];

/** Accepts a whole number from 0 up. */
export const aCount: Rule = [
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
  "a whole number, 0 or more",
];

/** Accepts a whole number from 1 up. */
export const aPositiveCount: Rule = [(value) => aCount[0](value) && value !== 0, "a whole number, 1 or more"];

/** Accepts any object. */
export const anObject: Rule = [(value) => typeof value === "object" && value !== null, "an object"];

/** Accepts an object that has all these methods. */
export const havingMethods = (methods: readonly string[], expected: string): Rule => [
  (value) => methods.every((method) => typeof (value as Record<string, unknown> | undefined)?.[method] === "function"),
  expected,
];
