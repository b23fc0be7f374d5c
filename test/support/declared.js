import { z } from "zod";

/** The operation that a document has for a request, if any. */
export function operationOf(document, method, path) {
  const matches = (template) => new RegExp(`^${template.replace(/\{.*?\}/g, "[^/]+")}$`).test(path);
  return document.paths[Object.keys(document.paths).find(matches)]?.[method.toLowerCase()];
}

/** Fails unless an operation declares this response: its status, its media type and its body. */
export async function expectDeclared(document, { responses }, response) {
  expect(Object.keys(responses)).toContain(`${response.status}`);
  const { content } = responses[response.status];
  if (!content) return;
  const [mediaType] = response.headers.get("content-type").split(";");
  expect(Object.keys(content)).toContain(mediaType);
  const alone = JSON.stringify({ ...content[mediaType].schema, $defs: document.components.schemas });
  const schema = z.fromJSONSchema(JSON.parse(alone.replaceAll("#/components/schemas/", "#/$defs/")));
  expect(schema.safeParse(await response.json()).error).toBeUndefined();
}
