import type { Interceptor } from "../../engine/chain/interceptor.js";
import { aSchema, type Issue, type OutputOf, pathOf, plainIssues, type Schema } from "../../payloads/schema.js";
import { checkOptions } from "../../utils/options.js";
import { unprocessable } from "../http-error.js";
import { type HttpState, httpStateOf, type Providing } from "../http-state.js";
import { checkFields } from "../request/check-fields.js";
import { checkHeaders, splitAtCommas } from "../request/check-headers.js";
import { type Fields, gatherFields } from "../request/fields.js";

/** A schema for each part of the request that should be checked. */
export interface RequestSchemas {
  /** Gets strings by name; a repeated name has an array, and so has a single value where the schema wants one. */
  query?: Schema;
  /** Gets the router's parameters or, without a router, API Gateway's. Those that it does not name are kept. */
  params?: Schema;
  /** Gets strings by name, in any letter case, and a list of what is between the commas where the schema wants one. */
  headers?: Schema;
}

const paramsOf = ({ request, params }: HttpState & { params?: Fields<unknown> }): Fields<unknown> =>
  params ?? request.pathParameters;

const isPlainObject = (value: unknown): value is object =>
  typeof value === "object" &&
  value !== null &&
  (Object.getPrototypeOf(value)?.constructor.name ?? "Object") === "Object";

/** For the parameters that a `validate` has provided, the text that they were read from. */
const paramsAsSent = /* @__PURE__ */ new WeakMap<object, Fields<unknown>>();

/**
 * A second schema gets the first one's output. If it refuses a parameter that is no longer text, it may have been written for
 * the text, which is what OpenAPI describes, so it is offered that.
 */
async function checkParams(schema: Schema, params: Fields<unknown>) {
  const result = await checkFields(schema, params, splitAtCommas);
  const asSent = paramsAsSent.get(params);
  if (!result.issues || !asSent) return result;
  const refused = result.issues.map((issue) => `${pathOf(issue)[0]}`);
  const converted = refused.filter((name) => name in asSent && typeof params[name] !== "string");
  if (converted.length === 0) return result;
  const texts = Object.fromEntries(converted.map((name) => [name, asSent[name]]));
  const asText = await checkFields(schema, { ...params, ...texts }, splitAtCommas);
  return asText.issues ? result : asText;
}

const checks = {
  query: (schema: Schema, { request }: HttpState) => checkFields(schema, gatherFields(request.query)),
  params: (schema: Schema, state: HttpState) => checkParams(schema, paramsOf(state)),
  headers: (schema: Schema, { request }: HttpState) => checkHeaders(schema, request.headers),
};

/**
 * Checks parts of the request, and provides each schema's output under that part's name. A 422 lists the issues of
 * all parts, each path starting with its part.
 *
 * @example
 * validate({ query: z.object({ limit: z.coerce.number().max(100).default(20) }) })
 */
export function validate<Schemas extends RequestSchemas>(
  schemas: Schemas,
): Providing<{ [Part in keyof Schemas]: OutputOf<Schemas[Part]> }> &
  ("params" extends keyof Schemas
    ? {
        /** For the compiler only: the parameters that the schema does not name are kept. */
        readonly "~keepsParams"?: true;
      }
    : unknown) {
  checkOptions("validate", schemas, { query: aSchema, params: aSchema, headers: aSchema });
  const parts = Object.entries(schemas).filter(([, schema]) => schema) as [keyof RequestSchemas, Schema][];
  if (parts.length === 0) throw new TypeError("validate: give a schema for query, params or headers");
  const interceptor: Interceptor<unknown, HttpState> = {
    name: "validate",
    openApi: {
      ...schemas,
      responses: {
        ...(schemas.query && { 400: "The query has a forbidden name" }),
        422: "A parameter does not match its schema",
      },
    },
    async preHandle(invocation) {
      const state = httpStateOf("validate", invocation);
      const values: Record<string, unknown> = {};
      const issues: Issue[] = [];
      for (const [part, schema] of parts) {
        const result = await checks[part](schema, state);
        if (!result.issues) values[part] = result.value;
        else
          issues.push(...plainIssues(result.issues).map(({ path, message }) => ({ path: [part, ...path], message })));
      }
      if (Object.keys(values).length < parts.length) throw unprocessable(issues);
      // One schema need not name the parameters of every group around its route.
      if (isPlainObject(values.params)) {
        const earlier = paramsOf(state);
        const params = { ...earlier, ...values.params };
        paramsAsSent.set(params, paramsAsSent.get(earlier) ?? earlier);
        values.params = params;
      }
      return invocation.provide(values);
    },
  };
  return interceptor as never;
}
