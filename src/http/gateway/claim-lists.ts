// Gateways turn an array claim into text. It is split only where no piece can be mistaken for a name of its own.

type Claims = Record<string, unknown>;

const uuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** An array, or the JSON of one. */
function realList(value: unknown): string[] | undefined {
  try {
    const list = typeof value === "string" && value.startsWith('["') ? JSON.parse(value) : value;
    return Array.isArray(list) ? list.filter((item) => typeof item === "string") : undefined;
  } catch {
    return undefined;
  }
}

const textOf = (value: unknown) => (typeof value === "string" ? value : "");

/** The words of `[a b c]`, which is how an HTTP API writes an array. */
const bracketedWords = (text: string) => /^\[(.*)\]$/s.exec(text)?.[1]?.split(" ");

/** Cognito allows no space in a group's name. A REST API puts commas between them. */
function cognitoGroups(text: string, isRest: boolean): string[] {
  if (!isRest) return bracketedWords(text) ?? [text];
  return /^\[.*, .*\]$/s.test(text) ? text.slice(1, -1).split(", ") : text.split(",");
}

/** `[Domain Admins]` may be one group or two, so it counts as none. */
function otherGroups(text: string): string[] {
  const words = bracketedWords(text);
  if (!words) return [text];
  return words.length === 1 || words.every((word) => uuid.test(word)) ? words : [];
}

/** The groups in `cognito:groups` or `groups`. */
export function groupsIn({ "cognito:groups": cognito, groups }: Claims, isRest: boolean): string[] {
  if (typeof cognito === "string" && !cognito.startsWith('["')) return cognitoGroups(cognito, isRest).filter(Boolean);
  return (realList(cognito ?? groups) ?? otherGroups(textOf(groups))).filter(Boolean);
}

/** The scopes that the gateway lists, or else those in `scope`, `scp` or `scopes`. OAuth allows no space in one. */
export function scopesIn({ scope, scp, scopes }: Claims, listed?: unknown): string[] {
  const value = realList(listed) ?? scope ?? scp ?? scopes;
  return (realList(value) ?? bracketedWords(textOf(value)) ?? textOf(value).split(" ")).filter(Boolean);
}
