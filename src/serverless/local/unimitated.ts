// The settings with which AWS filters, refuses or changes what it sends, and which a local run does not apply.

const settingNames = [
  "authorizer",
  "private",
  "cors",
  "request",
  "filterPatterns",
  "filterPolicy",
  "rules",
  "tumblingWindowInSeconds",
];

/** What a rule's pattern or a load balancer's conditions may test, of which the event that we build takes care. */
const imitatedTests = ["source", "detail-type", "path", "method"];

/** A warning that names those of an event's settings, if it has any besides the `imitated` ones. */
export function unimitatedWarnings(event: unknown, imitated: readonly string[] = []): string[] {
  const written = Object(event);
  const names = settingNames.filter((name) => written[name] && !imitated.includes(name));
  for (const group of ["pattern", "conditions"]) {
    const tests = Object.keys(written[group] ?? {}).filter((name) => !imitatedTests.includes(name));
    names.push(...tests.map((name) => `${group}.${name}`));
  }
  if (names.length === 0) return [];
  const cure = names.includes("authorizer") ? " Give what the authorizer would pass on with --authorizer." : "";
  return [`A local run does not imitate the event's ${names.join(", ")}, so AWS may not send this as it is.${cure}`];
}
