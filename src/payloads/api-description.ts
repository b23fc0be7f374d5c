/** A Standard Schema that also has Standard JSON Schema, or a plain JSON Schema. */
export type DescribedSchema = object;

/** What an interceptor adds to the OpenAPI operation of each route that runs it. */
export interface ApiDescription {
  summary?: string | undefined;
  description?: string | undefined;
  tags?: readonly string[] | undefined;
  operationId?: string | undefined;
  deprecated?: boolean | undefined;
  body?: { mediaTypes: readonly string[]; schema?: DescribedSchema | undefined } | undefined;
  /** An object's schema, of which each property is one parameter. So are `params` and `headers`. */
  query?: DescribedSchema | undefined;
  params?: DescribedSchema | undefined;
  headers?: DescribedSchema | undefined;
  /** The OpenAPI security schemes that it asks for, by name. */
  security?: Record<string, { type: string; [member: string]: unknown }> | undefined;
  /** Whether a request may also come without what it asks for. */
  optional?: boolean | undefined;
  /** Why it gives each status. From 400 on the body is a problem, unless a schema says otherwise. */
  responses?: Record<number, string | { description: string; schema: DescribedSchema }> | undefined;
}

/** A description, or a function that gives the one for a route. */
export type ApiDescriber =
  ApiDescription | ((route: { method: string; pattern: string }) => ApiDescription | undefined);

/** The description of an interceptor under `when` or `mapped`, which does not always run. */
export interface ConditionalDescription extends ApiDescription {
  conditional: ApiDescriber | undefined;
  /** Where it runs, if that depends on the route alone. */
  mapping?: object;
}
