import type { JsonObject } from "./document.js";
import { mapSchemas, someSchema } from "./subschemas.js";

/** A request is described by a schema's input, and a response by its output. An upload's files are bytes on the wire. */
export type Use = "request" | "upload" | "response";

interface Standard {
  vendor?: string;
  jsonSchema?: Record<
    "input" | "output",
    (options: { target: string; libraryOptions?: object | undefined }) => JsonObject
  >;
}

const missingCures: Record<string, string> = {
  valibot: "wrap it in toStandardJsonSchema() from @valibot/to-json-schema 1.5 or later",
  zod: "use Zod 4.2 or later, and for zod/mini pass z.toJSONSchema(schema)",
  arktype: "use ArkType 2.1.28 or later",
};

const cure =
  "describe the JSON that travels, such as a string for a date, and end a transform in a schema for its result";

/** What makes each library write `{}` for a part that it cannot convert, and skip a check that it cannot. */
const leniency: Record<string, object> = {
  zod: { unrepresentable: "any" },
  valibot: { errorMode: "ignore" },
  arktype: { fallback: ({ base }: { base: unknown }) => base },
};

/** ArkType is lenient unless it is told otherwise. */
const strictness: Record<string, object> = {
  arktype: {
    fallback({ code }: { code: string }) {
      throw new Error(`ArkType has no JSON Schema for a ${code}`);
    },
  },
};

const annotations = ["$schema", "title", "description", "default", "examples", "deprecated"];

/** An empty schema for further properties is how libraries say that an object is open. */
const isBlank = (schema: JsonObject, keyword: string) =>
  keyword !== "additionalProperties" &&
  keyword !== "not" &&
  Object.keys(schema).every((key) => annotations.includes(key));

/** An `UploadedFile` is an object to the schema, and plain bytes to the client. */
function withFiles(schema: JsonObject): JsonObject {
  return mapSchemas(schema, (inner, keyword) => {
    const { bytes, filename } = Object(inner.properties);
    if (keyword === "" || !(bytes || filename)) return inner;
    const { description } = inner;
    return {
      type: "string",
      format: "binary",
      contentMediaType: "application/octet-stream",
      ...(description ? { description } : {}),
    };
  });
}

/** The JSON Schema of a Standard Schema, or else an error that says why there is none. A plain JSON Schema is its own. */
export function toJsonSchema(schema: object, use: Use): JsonObject {
  const standard = (schema as { "~standard"?: Standard })["~standard"];
  if (!standard) return schema as JsonObject;
  const { vendor = "", jsonSchema } = standard;
  if (!jsonSchema)
    throw new Error(`it has no Standard JSON Schema: ${missingCures[vendor] ?? "use a library that has"}`);

  function convert(libraryOptions: object | undefined): JsonObject {
    const options = { target: "draft-2020-12", ...(libraryOptions && { libraryOptions }) };
    const converted = jsonSchema?.[use === "response" ? "output" : "input"](options) as JsonObject;
    return use === "upload" ? withFiles(converted) : converted;
  }

  try {
    return convert(strictness[vendor]);
  } catch (cause) {
    // Skipping a check only makes the schema looser. Skipping a transform would make the schema of an output wrong.
    const canBeLenient = leniency[vendor] && (use !== "response" || vendor !== "valibot");
    const lenient = canBeLenient ? convert(leniency[vendor]) : undefined;
    if (lenient && !someSchema(lenient, isBlank)) return lenient;
    throw new Error(`${(cause as Error).message?.replace(/\.$/, "")}: ${cure}`, { cause });
  }
}
