/** Reads any of HTTP's three date formats. `Date.parse` alone would find a date in almost anything. */
export function parseHttpDate(text = ""): number | undefined {
  const isDate = /^[a-z]{3,9},? [\w -]{5,11} \d\d:\d\d:\d\d (GMT|\d{4})$/i.test(text);
  const time = isDate ? Date.parse(text.replace(/\d$/, "$& GMT")) : Number.NaN;
  return Number.isNaN(time) ? undefined : time;
}
