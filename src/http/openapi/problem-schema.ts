import type { JsonObject } from "./document.js";

const issue = {
  type: "object",
  required: ["path", "message"],
  properties: {
    path: { type: "array", items: { type: ["string", "integer"] } },
    message: { type: "string" },
  },
};

/** The JSON Schema of a `Problem`. */
export const problemSchema: JsonObject = {
  $ref: "#/$defs/Problem",
  $defs: {
    Problem: {
      type: "object",
      description: "An RFC 9457 problem document",
      required: ["type", "title", "status"],
      properties: {
        type: { type: "string" },
        title: { type: "string" },
        status: { type: "integer" },
        detail: { type: "string" },
        issues: { type: "array", description: "Why the request failed its schema", items: issue },
      },
    },
  },
};
