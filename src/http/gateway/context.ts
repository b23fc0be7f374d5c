// REST and WebSocket APIs refuse objects in an authorizer's context, and hand the rest on as text, so `false` turns truthy.

/** Lists the members that are JSON, so that text which only looks like JSON stays text. */
export const jsonMarker = "jsonKeys";

/** A context in which every value that is not text has been made JSON. */
export function toTextContext(context: Record<string, unknown>): Record<string, string> {
  const encodedKeys = Object.keys(context).filter((key) => typeof context[key] !== "string");
  const encoded = Object.fromEntries(encodedKeys.map((key) => [key, JSON.stringify(context[key])]));
  const marks = encodedKeys.length > 0 && { [jsonMarker]: JSON.stringify(encodedKeys) };
  return { ...(context as Record<string, string>), ...encoded, ...marks };
}

/** Undoes `toTextContext`. Any other context stays as it is. */
export function fromTextContext({ [jsonMarker]: keys, ...context }: Record<string, unknown>): Record<string, unknown> {
  if (typeof keys !== "string") return context;
  const decoded = (JSON.parse(keys) as string[]).map((key) => [key, JSON.parse(String(context[key]))]);
  return { ...context, ...Object.fromEntries(decoded) };
}
