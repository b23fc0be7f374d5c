import { isError } from "../chain/errors.js";

const maxDepth = 16;
const maxValues = 10_000;

const normalized = (key: string) => key.toLowerCase().replace(/[^a-z\d]/g, "");

// Matched at the end of a name, so that `accessToken` is hidden and `tokenCount` is not.
const commonSecret =
  /(passwords?|passwd|passphrase|secrets?|secretstring|token|jwt|authorization|cookies?|(api|access|private|secret)keys?|credentials?|cardnumber|cvv)$/;

/** A test for the keys whose values must not be logged: the common ones and `extra`, in any case or punctuation. */
export function secretKeys(extra: readonly string[] = []): (key: string) => boolean {
  const named = new Set(extra.map(normalized));
  return (key) => {
    const name = normalized(key);
    return named.has(name) || commonSecret.test(name.slice(-32));
  };
}

/** Only these members: HTTP clients hang whole requests, credentials included, on their errors. */
function membersOf(error: Error): object {
  const { name, message, stack, cause, code } = error as Error & { code?: unknown };
  return {
    name,
    message,
    code,
    stack,
    cause,
    errors: name === "AggregateError" ? (error as AggregateError).errors : undefined,
  };
}

function plainForm(value: object): unknown {
  if (isError(value)) return membersOf(value);
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
  if (typeof (value as Date).toJSON === "function") return (value as Date).toJSON();
  if (Array.isArray(value) || !(Symbol.iterator in value) || "next" in value) return value;
  // What has keys is written with them, so that they can be redacted: a Map, Headers, URLSearchParams.
  return "get" in value ? Object.fromEntries(value as Map<string, unknown>) : Array.from(value as Set<unknown>);
}

/** A copy of any value that `JSON.stringify` cannot fail on, with secrets hidden. It never throws. */
export function loggable(root: unknown, isSecret: (key: string) => boolean): unknown {
  const ancestors: unknown[] = [];
  let budget = maxValues;

  function copyMembers(form: object): unknown {
    const members: [string, unknown][] = [];
    for (const key of Array.isArray(form) ? form.keys() : Object.keys(form)) {
      if (budget-- <= 0) {
        members.push(["…", "[Truncated]"]);
        break;
      }
      const hidden = typeof key === "string" && isSecret(key);
      members.push([`${key}`, hidden ? "[Redacted]" : copy(() => form[key as never])]);
    }
    return Array.isArray(form)
      ? members.map(([, member]) => member)
      : Object.fromEntries(members.filter(([, member]) => member !== undefined));
  }

  function copy(read: () => unknown): unknown {
    const depth = ancestors.length;
    try {
      const value = read();
      if (typeof value === "bigint" || typeof value === "symbol") return value.toString();
      if (typeof value !== "object" || value === null) return typeof value === "function" ? undefined : value;
      if (ancestors.includes(value)) return "[Circular]";
      if (depth >= maxDepth) return "[Truncated]";
      ancestors.push(value);
      const form = plainForm(value);
      return typeof form === "object" && form !== null ? copyMembers(form) : copy(() => form);
    } catch {
      return "[Unreadable]";
    } finally {
      ancestors.length = depth;
    }
  }

  return copy(() => root);
}
