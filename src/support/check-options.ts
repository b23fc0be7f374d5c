/** A test for one option, and the words for what passes it. */
export type Rule = readonly [accepts: (value: unknown) => boolean, expected: string];

/** Accepts any function. */
export const aFunction: Rule = [(value) => typeof value === "function", "a function"];

/** Refuses a value that breaks its rule. The message leaves the value out, as it may be a secret. */
export function check(owner: string, name: string, value: unknown, [accepts, expected]: Rule): void {
  if (!accepts(value)) throw new TypeError(`${owner}: ${name} must be ${expected}`);
}

/** Refuses unknown options, and given ones that break their rule. */
export function checkOptions(owner: string, options: object, rules: Record<string, Rule>): void {
  const known = Object.keys(rules);
  check(owner, "options", options, [(value) => typeof value === "object" && !!value, "an object"]);
  for (const [name, value] of Object.entries(options)) {
    if (!known.includes(name))
      throw new TypeError(`${owner}: unknown option ${name}; use ${known.join(", ") || "none"}`);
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
