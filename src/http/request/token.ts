import { interceptorError } from "../../engine/chain/errors.js";
import { aBoolean, aFunction, matching } from "../../utils/options.js";
import type { HttpRequest } from "./request.js";

/** Where `bearerAuth` and `jwtAuth` look for a token, and whether they insist on one. */
export interface TokenOptions<Optional extends boolean = false> {
  /** The word before the token in `Authorization`. Default `Bearer`. */
  scheme?: string | undefined;
  /** Reads the token from somewhere else, such as a cookie. A scheme in front of it is dropped. */
  token?: ((request: HttpRequest) => string | undefined | null) | undefined;
  /** Lets a request with no token in, with no `user`. A bad token is still a 401. */
  optional?: Optional | undefined;
}

/** The rules for `TokenOptions`. */
export const tokenRules = {
  scheme: /* @__PURE__ */ matching(/^[\w.+-]+$/, "one word, such as Token"),
  token: aFunction,
  optional: aBoolean,
};

/** A token, or why a request has none. */
export type FoundToken = { token: string } | "missing" | "malformed";

/** What follows the scheme, if the text starts with that. */
function afterScheme(text: string, scheme: string): string | undefined {
  const [word = ""] = text.split(/\s/, 1);
  return word.toLowerCase() === scheme.toLowerCase() ? text.slice(word.length).trim() : undefined;
}

function tokenInAuthorization(header: string, scheme: string): FoundToken {
  const [, word, token] = /^(\S+) +(\S+)$/.exec(header.trim()) ?? [];
  if (token && word?.toLowerCase() === scheme.toLowerCase()) return { token };
  // Sources join a repeated header with commas.
  const hasScheme = header.split(",").some((value) => afterScheme(value.trim(), scheme) !== undefined);
  return hasScheme ? "malformed" : "missing";
}

/** Looks for the token of the interceptor called `owner`. */
export function findToken(owner: string, request: HttpRequest, options: TokenOptions<boolean>): FoundToken {
  const { scheme = "Bearer", token: read } = options;
  if (!read) return tokenInAuthorization(request.header("authorization") ?? "", scheme);
  const given = read(request) ?? "";
  if (typeof given !== "string")
    throw interceptorError(owner, `has a token function that gave ${typeof given}, not a string`);
  if (given === "") return "missing";
  const token = afterScheme(given, scheme) ?? given;
  return token ? { token } : "malformed";
}
