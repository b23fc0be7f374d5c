import type { Rule } from "../../utils/options.js";

/** Accepts a URL from which keys can be trusted. */
export const aSecureUrl: Rule = {
  accepts: (value) =>
    URL.canParse(`${value}`) &&
    /^(https:|http:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$)/.test(new URL(`${value}`).origin),
  expected: "an https URL (http is for loopback only)",
};
