import { decodeIfPossible } from "../../utils/text.js";

/** The path that a REST API has routed by, which lacks a custom domain's base path. Other events do not tell it. */
export function routedPathOf(event: unknown): string | undefined {
  const { resource, pathParameters } = Object(event);
  if (typeof resource !== "string" || !resource.startsWith("/")) return undefined;
  const placeholder = /\{([^{}+]*)\+?\}/g;
  // A fixture may have a resource such as /{proxy+} and no parameters, and then it tells nothing.
  if (Array.from(resource.matchAll(placeholder)).some(([, name = ""]) => pathParameters?.[name] === undefined))
    return undefined;
  return resource.replace(placeholder, (_, name) => pathParameters[name]);
}

/** The segments of a path that a gateway has passed on. */
export const segmentsOf = (path: string): string[] => path.split("/").filter(Boolean).map(decodeIfPossible);
