/** What `json` made a response from. A `Date`, for one, does not survive JSON. */
interface Made {
  data: unknown;
  body: string;
  hasStatus: boolean;
}

const made = /* @__PURE__ */ new WeakMap<object, Made>();

/** Remembers what a response was made from. */
export function noteMadeByJson(response: object, from: Made): void {
  made.set(response, from);
}

/** What `json` made a response from, unless its body has been changed since. */
export function madeByJson(response: object): Made | undefined {
  const found = made.get(response);
  return found?.body === (response as { body?: unknown }).body ? found : undefined;
}
