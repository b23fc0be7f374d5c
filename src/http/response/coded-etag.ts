// What our entity tags carry. compression() and conditional() must agree on it, whichever of them runs first.

/** For a body that `compression()` made, the body that it was made from. */
export const uncompressed = /* @__PURE__ */ new WeakMap<object, unknown>();

const suffix = /;coding=(br|gzip)(?="$)/;

/** A strong tag names exact bytes, so each coding needs its own. A weak tag covers them all. */
export const withCoding = (etag: string, coding: string | undefined): string =>
  coding && etag.startsWith('"') ? etag.replace(/"$/, `;coding=${coding}"`) : etag;

/** The tag that `withCoding` started from, and the coding it added. */
export const splitCoding = (etag: string): [etag: string, coding: string | undefined] => [
  etag.replace(suffix, ""),
  suffix.exec(etag)?.[1],
];

/** A tag made from a body cannot be checked before a write, so it also carries the date that can. */
export const withDate = (etag: string, modifiedMs: number | undefined): string =>
  modifiedMs === undefined ? etag : etag.replace(/"$/, `;modified=${modifiedMs}"`);

/** Whether `withDate` made this tag for this date. */
export const isTagOfDate = (etag: string, modifiedMs: number | undefined): boolean =>
  modifiedMs !== undefined && etag.endsWith(`;modified=${modifiedMs}"`);
