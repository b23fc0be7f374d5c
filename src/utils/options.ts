/** A test for one option, and the words for what passes it. */
export interface Rule {
  accepts(value: unknown): boolean;
  expected: string;
}

/** Accepts any function. */
export const aFunction: Rule = { accepts: (value) => typeof value === "function", expected: "a function" };

/** Accepts any object. */
export const anObject: Rule = {
  accepts: (value) => typeof value === "object" && value !== null,
  expected: "an object",
};

/** Accepts `true` and `false`. */
export const aBoolean: Rule = { accepts: (value) => typeof value === "boolean", expected: "true or false" };

/** Accepts a string that is not empty. */
export const aString: Rule = {
  accepts: (value) => typeof value === "string" && value !== "",
  expected: "a non-empty string",
};

/** Accepts a list of strings that are not empty. */
export const strings: Rule = {
  accepts: (value) => Array.isArray(value) && value.every(aString.accepts),
  expected: "an array of strings",
};

/** Accepts a whole number from 0 up. */
export const aCount: Rule = {
  accepts: (value) => Number.isSafeInteger(value) && (value as number) >= 0,
  expected: "a whole number, 0 or more",
};

/** Accepts a whole number from 1 up. */
export const aPositiveCount: Rule = {
  accepts: (value) => aCount.accepts(value) && value !== 0,
  expected: "a whole number, 1 or more",
};

/** Accepts any value. */
export const anything: Rule = { accepts: () => true, expected: "anything" };

/** Accepts just these values. */
export const oneOf = (values: readonly string[]): Rule => ({
  accepts: (value) => values.includes(value as string),
  expected: `one of ${values.join(", ")}`,
});

/** Accepts a string that matches. */
export const matching = (pattern: RegExp, expected: string): Rule => ({
  accepts: (value) => typeof value === "string" && pattern.test(value),
  expected,
});

/** Accepts an object that has all these methods. */
export const havingMethods = (methods: readonly string[], expected: string): Rule => ({
  accepts: (value) => methods.every((method) => aFunction.accepts(Object(value)[method])),
  expected,
});

/** Refuses a value that breaks its rule. The message leaves the value out, as it may be a secret. */
export function check(owner: string, name: string, value: unknown, rule: Rule): void {
  if (!rule.accepts(value)) throw new TypeError(`${owner}: ${name} must be ${rule.expected}`);
}

/** Refuses unknown options, and given ones that break their rule. */
export function checkOptions(owner: string, options: object, rules: Record<string, Rule>): void {
  check(owner, "options", options, anObject);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      throw new TypeError(`${owner}: unknown option ${name}; use ${Object.keys(rules).join(", ")}`);
    }
    if (value !== undefined) check(owner, name, value, rules[name] as Rule);
  }
}

/** `checkOptions` for an owner that also refuses the absence of some options. */
export function requireOptions(
  owner: string,
  options: object,
  required: Record<string, Rule>,
  optional?: Record<string, Rule>,
): void {
  checkOptions(owner, options, { ...required, ...optional });
  for (const [name, rule] of Object.entries(required)) check(owner, name, options[name as keyof object], rule);
}
