import type { ApiDescription } from "../../payloads/api-description.js";
import { runSchema, type Schema } from "../../payloads/schema.js";
import { ignore, isThenable } from "../../utils/awaitable.js";
import type { LoginDescription } from "../interceptors/bearer-auth.js";
import { isBodiless } from "../response/encode.js";
import { titleOf } from "../status-titles.js";
import type { Components } from "./components.js";
import type { Content, JsonObject, Operation, Parameter } from "./document.js";
import { isObject } from "./subschemas.js";
import { toJsonSchema, type Use } from "./to-json-schema.js";
import { inAuthorization, tokenPlaces } from "./token-places.js";

const parameterPlaces = { params: "path", query: "query", headers: "header" } as const;

/** OpenAPI ignores parameters with these names. */
const reservedHeaders = /^(accept|content-type|authorization)$/i;

/** JSON Schema does not show whether the whole value may be missing, so the schema is asked. */
function acceptsNothing(schema: object | undefined): boolean {
  if (!schema) return true;
  if (!("~standard" in schema)) return false;
  try {
    const result = runSchema(schema as Schema, undefined);
    if (!isThenable(result)) return !result.issues;
    result.then(ignore, ignore);
  } catch {
    // A transform that throws on `undefined` means that the value is required.
  }
  return false;
}

/** The schema for a parameter that has to pass two checks. */
function bothOf(earlier: JsonObject, later: JsonObject): JsonObject {
  // Every parameter is sent as text, so "string" does not contradict a check that reads that text as another type.
  if (earlier.type === "string" && later.type !== "string") return later;
  if (later.type === "string" && earlier.type !== "string") return earlier;
  const clashes = Object.keys(later).some(
    (key) => key in earlier && JSON.stringify(earlier[key]) !== JSON.stringify(later[key]),
  );
  return clashes ? { allOf: [earlier, later] } : { ...earlier, ...later };
}

/** Gathers what a route's interceptors say of themselves into one operation. */
export class OperationBuilder {
  readonly #components: Components;
  readonly #problemContent: Content;
  readonly #operation: Operation = { responses: {} };
  readonly #parameters = new Map<string, Parameter>();
  /** Any one of these lets a request in. */
  #requirements: Record<string, string[]>[] = [{}];

  constructor(components: Components, problemContent: Content, pathParameters: Parameter[]) {
    this.#components = components;
    this.#problemContent = problemContent;
    for (const parameter of pathParameters) this.#parameters.set(`path ${parameter.name}`, parameter);
  }

  add(description: ApiDescription): void {
    const operation = this.#operation;
    for (const key of ["summary", "description", "operationId", "deprecated"] as const) {
      if (description[key] !== undefined) Object.assign(operation, { [key]: description[key] });
    }
    if (description.tags) operation.tags = [...new Set([...(operation.tags ?? []), ...description.tags])];
    this.#addParameters(description);
    this.#addBody(description);
    this.#addSecurity(description);
    this.#addResponses(description);
  }

  build(): Operation {
    const { responses, ...members } = this.#operation;
    const hasSuccess = Object.keys(responses).some((status) => status.startsWith("2"));
    // Without returns(), nothing says which status or body the handler gives.
    const unknown = hasSuccess ? {} : { 200: { description: "Success" }, "2XX": { description: "Another success" } };
    const isGuarded = this.#requirements.some((requirement) => Object.keys(requirement).length > 0);
    return {
      ...members,
      ...(this.#parameters.size > 0 && { parameters: [...this.#parameters.values()] }),
      security: isGuarded ? this.#requirements : [],
      responses: { ...unknown, ...responses },
    };
  }

  #convert(what: string, schema: object, use: Use): JsonObject {
    try {
      return this.#components.hoist(toJsonSchema(schema, use));
    } catch (cause) {
      throw new TypeError(`the schema for its ${what} cannot be described. ${(cause as Error).message}`, { cause });
    }
  }

  /** An object's properties, each with whether it is required. */
  #propertiesOf(what: string, given: JsonObject): [name: string, schema: unknown, isRequired: boolean][] {
    const { properties, required, allOf } = this.#components.resolve(given);
    if (Array.isArray(allOf)) return allOf.flatMap((part) => this.#propertiesOf(what, part));
    if (!isObject(properties))
      throw new TypeError(`the schema for its ${what} names no parameters: make it a plain object's`);
    return Object.entries(properties).map(([name, schema]) => [
      name,
      schema,
      Array.isArray(required) && required.includes(name),
    ]);
  }

  #addParameters(description: ApiDescription): void {
    for (const [part, place] of Object.entries(parameterPlaces)) {
      const given = description[part as keyof typeof parameterPlaces];
      if (!given) continue;
      for (const [name, schema, isRequired] of this.#propertiesOf(part, this.#convert(part, given, "request"))) {
        const key = `${place} ${place === "header" ? name.toLowerCase() : name}`;
        const earlier = this.#parameters.get(key);
        if (place === "path" ? !earlier : place === "header" && reservedHeaders.test(name)) continue;
        const text = Object(schema).description ?? earlier?.description;
        this.#parameters.set(key, {
          name,
          in: place,
          required: earlier?.required || (isRequired && !description.optional),
          ...(text && { description: text }),
          schema: earlier ? bothOf(earlier.schema, Object(schema)) : Object(schema),
        });
      }
    }
  }

  #addBody({ body, optional }: ApiDescription): void {
    if (!body) return;
    const { mediaTypes, schema } = body;
    const use = mediaTypes.includes("multipart/form-data") ? "upload" : "request";
    const media = schema ? { schema: this.#convert("body", schema, use) } : {};
    const earlier = this.#operation.requestBody;
    this.#operation.requestBody = {
      required: earlier?.required || !(optional || acceptsNothing(schema)),
      content: { ...earlier?.content, ...Object.fromEntries(mediaTypes.map((type) => [type, media])) },
    };
  }

  #addSecurity(login: LoginDescription): void {
    const { security, token, scheme: word, optional } = login;
    if (!security) return;
    const withAsked = (token ? tokenPlaces(token) : [inAuthorization(security, word)]).flatMap((schemes) => {
      const names = Object.entries(schemes).map(([name, scheme]) => this.#components.addScheme(name, scheme));
      const asked = Object.fromEntries(names.map((name) => [name, []]));
      return this.#requirements.map((requirement) => ({ ...requirement, ...asked }));
    });
    const alternatives = optional ? [...withAsked, ...this.#requirements] : withAsked;
    this.#requirements = [...new Map(alternatives.map((each) => [Object.keys(each).sort().join(), each])).values()];
  }

  #addResponses({ responses = {} }: ApiDescription): void {
    for (const [status, given] of Object.entries(responses)) {
      const code = Number(status);
      const { description, schema } = typeof given === "string" ? { description: given, schema: undefined } : given;
      const earlier = this.#operation.responses[status];
      const reasons = new Set([earlier?.description, description].filter(Boolean));
      const title = code >= 400 ? titleOf(code) : "Success";
      if (reasons.size > 1) reasons.delete(title);
      const content = { ...earlier?.content, ...this.#contentFor(code, schema) };
      this.#operation.responses[status] = {
        description: [...reasons].join(". ") || title,
        ...(Object.keys(content).length > 0 && { content }),
      };
    }
  }

  #contentFor(status: number, schema: object | undefined): Content {
    if (isBodiless({ statusCode: status })) return {};
    if (schema) return { "application/json": { schema: this.#convert("response", schema, "response") } };
    return status >= 400 ? this.#problemContent : {};
  }
}
