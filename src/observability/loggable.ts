import { isError } from "../engine/chain/errors.js";
import { describeError } from "../engine/outcome/describe-error.js";
import { isStream, tagOf } from "../utils/bytes.js";
import { cut } from "../utils/text.js";
import type { SecretTest } from "./secret-keys.js";

const maxDepth = 16;
const maxValues = 10_000;
const maxKeyLength = 256;

/** How a value is copied for a log. */
export interface Copying {
  isSecret: SecretTest;
  /** For each string. */
  maxTextLength: number;
  /** For all strings and keys together. */
  maxLength: number;
  /** Gives what to log in place of a string, which is the member `key` of `parent`. What it gives is not searched again. */
  openText?(text: string, key: string, parent: object): unknown;
}

/** These hold what was sent as raw text, such as Node's `_header`, and an agent has its keys. No key tells which part is secret. */
function connectionKindOf(value: object): string | undefined {
  const has = (method: string) => typeof value[method as never] === "function";
  if (tagOf(value) === "Request" || (has("setHeader") && has("abort"))) return "Request";
  if (has("setKeepAlive") && has("pipe")) return "Socket";
  if (has("addRequest")) return "Agent";
  return (has("pipe") && has("on")) || has("getWriter") ? "Stream" : undefined;
}

function plainForm(value: object): unknown {
  if (isError(value)) return describeError(value);
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
  const kind = connectionKindOf(value);
  if (kind) return `[${kind}]`;
  if (typeof (value as Date).toJSON === "function") return (value as Date).toJSON();
  if (isStream(value)) return "[Stream]";
  if (Array.isArray(value) || !(Symbol.iterator in value) || "next" in value) return value;
  // What has keys is written with them, so that they can be redacted: a Map, Headers, URLSearchParams.
  return "get" in value ? Object.fromEntries(value as Map<string, unknown>) : Array.from(value as Set<unknown>);
}

/** A copy of any value that `JSON.stringify` cannot fail on, with secrets hidden. It never throws. */
export function loggable(root: unknown, { isSecret, maxTextLength, maxLength, openText }: Copying): unknown {
  const ancestors: unknown[] = [];
  let valuesLeft = maxValues;
  let lengthLeft = maxLength;

  function copyText(text: string, limit: number): string {
    const kept = cut(text, Math.min(limit, Math.max(lengthLeft, maxKeyLength)));
    lengthLeft -= kept.length;
    return kept;
  }

  function copyMember(parent: object, key: string, parentKey: string): unknown {
    try {
      const member = parent[key as never];
      if (member !== undefined && isSecret(key, member, parent, parentKey)) return "[Redacted]";
      if (typeof member !== "string" || !openText) return copy(member, Array.isArray(parent) ? parentKey : key);
      const opened = openText(member, key, parent);
      if (typeof opened === "string") return copyText(opened, maxTextLength);
      lengthLeft -= JSON.stringify(opened).length;
      return opened;
    } catch {
      return "[Unreadable]";
    }
  }

  function copyMembers(form: object, formKey: string): unknown {
    const members: [string, unknown][] = [];
    for (const key of Array.isArray(form) ? form.keys() : Object.keys(form)) {
      if (valuesLeft-- <= 0 || lengthLeft <= 0) {
        members.push(["…", "[Truncated]"]);
        break;
      }
      members.push([copyText(`${key}`, maxKeyLength), copyMember(form, `${key}`, formKey)]);
    }
    if (Array.isArray(form)) return members.map(([, member]) => member);
    return Object.fromEntries(members.filter(([, member]) => member !== undefined));
  }

  function copy(value: unknown, key: string): unknown {
    const depth = ancestors.length;
    try {
      if (typeof value === "function") return undefined;
      if (["string", "bigint", "symbol"].includes(typeof value)) return copyText(String(value), maxTextLength);
      if (typeof value !== "object" || value === null) return value;
      if (ancestors.includes(value)) return "[Circular]";
      if (depth >= maxDepth) return "[Truncated]";
      ancestors.push(value);
      const form = plainForm(value);
      return typeof form === "object" && form !== null ? copyMembers(form, key) : copy(form, key);
    } catch {
      return "[Unreadable]";
    } finally {
      ancestors.length = depth;
    }
  }

  return copy(root, "");
}
