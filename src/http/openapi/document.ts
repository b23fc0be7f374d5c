/** A JSON Schema, or any other object of an OpenAPI document. */
export type JsonObject = Record<string, unknown>;

/** One parameter of an operation. */
export interface Parameter {
  name: string;
  in: "path" | "query" | "header";
  required: boolean;
  description?: string;
  schema: JsonObject;
}

/** A body in each of its media types. */
export type Content = Record<string, { schema?: JsonObject }>;

/** One route in an OpenAPI document. */
export interface Operation {
  summary?: string;
  description?: string;
  tags?: string[];
  operationId?: string;
  deprecated?: boolean;
  parameters?: Parameter[];
  requestBody?: { required: boolean; content: Content };
  security?: Record<string, string[]>[];
  responses: Record<string, { description: string; content?: Content }>;
}

/** An OpenAPI 3.1 document, as plain JSON data. */
export interface OpenApiDocument {
  openapi: string;
  info: { title: string; version: string; [member: string]: unknown };
  servers?: readonly { url: string; [member: string]: unknown }[];
  /** By path, and then by method in lower case. */
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, JsonObject>; securitySchemes: Record<string, JsonObject> };
  /** The routes that OpenAPI has no way to express, if there are any. */
  "x-omitted-routes"?: { route: string; reason: string }[];
}
