/** The text, or its start and an ellipsis. */
export const cut = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length)}…` : text;

/** Users' text for a message, with its line breaks and other control characters written as escapes. */
export const oneLine = (text: string): string =>
  text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Percent-encodes every byte of the text as UTF-8. Unlike `encodeURIComponent`, it takes half a surrogate pair. */
export const percentEncode = (text: string): string =>
  Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");

/** Decodes percent-escapes, or gives the text as it is if one of them is bad. */
export function decodeIfPossible(text: string): string {
  try {
    return text.includes("%") ? decodeURIComponent(text) : text;
  } catch {
    return text;
  }
}
