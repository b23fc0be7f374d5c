import type { ApiDescription } from "../../payloads/api-description.js";
import { anObject, aString, check, type Rule, requireOptions } from "../../utils/options.js";
import type { HttpDescription } from "../interceptors/http.js";
import type { OperationDescription } from "../interceptors/operation.js";
import { problemType } from "../response/problem.js";
import type { Pattern } from "../routing/pattern.js";
import type { Route, RouterContents } from "../routing/route-table.js";
import { contentsKey } from "../routing/route-table.js";
import { Components } from "./components.js";
import { descriptionFor } from "./coverage.js";
import type { Content, OpenApiDocument, Operation, Parameter } from "./document.js";
import { OperationBuilder } from "./operation-builder.js";
import { problemSchema } from "./problem-schema.js";
import { toJsonSchema } from "./to-json-schema.js";

/** What a document says beside its routes. */
export interface OpenApiOptions {
  info: OpenApiDocument["info"];
  /** Default: the router's base path, if it has one. */
  servers?: OpenApiDocument["servers"];
}

const anInfo: Rule = {
  accepts: (value) => aString.accepts(Object(value).title) && aString.accepts(Object(value).version),
  expected: "an object with a title and a version",
};

const someServers: Rule = {
  accepts: (value) => Array.isArray(value) && value.every((server) => aString.accepts(server?.url)),
  expected: "an array of objects with a url",
};

/** Why OpenAPI has no way to express a route, if it has none. */
function obstacleIn({ method, pattern: { segments, rest } }: Route): string | undefined {
  if (method === "ANY") return "OpenAPI has no form for any method";
  if (rest) return `OpenAPI has no form for ${rest.form}`;
  return segments.some(({ pieces }) => pieces.some((piece) => "wildcard" in piece))
    ? "OpenAPI has no form for *"
    : undefined;
}

function templateOf({ segments }: Pattern): string {
  const written = segments.map(({ pieces }) =>
    pieces.map((piece) => ("text" in piece ? piece.text : `{${Object(piece).name}}`)).join(""),
  );
  return `/${written.join("/")}`;
}

function pathParametersOf({ segments }: Pattern): Parameter[] {
  const named = segments.flatMap(({ pieces }) => pieces.filter((piece) => "name" in piece));
  return named.map(({ name, regex }) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string", ...(regex && { pattern: `^(?:${regex})$` }) },
  }));
}

/** The body of a route's errors. Only its user knows what `formatProblem` makes, or which of the two types it is sent as. */
function problemContentFor(descriptions: readonly HttpDescription[], components: Components): Content {
  const formatting = descriptions.find(({ formatsProblems }) => formatsProblems);
  if (!formatting) return { [problemType]: { schema: components.hoist(problemSchema) } };
  const given = formatting.problemSchema;
  const media = given ? { schema: components.hoist(toJsonSchema(given, "response")) } : {};
  return { "application/json": media, [problemType]: media };
}

function operationFor(route: Route, descriptions: readonly ApiDescription[], components: Components): Operation {
  const problemContent = problemContentFor(descriptions, components);
  const pathParameters = pathParametersOf(route.pattern);
  const builder = new OperationBuilder(components, problemContent, pathParameters);
  if (pathParameters.length > 0) builder.add({ responses: { 400: "The path has a bad escape or a dot segment" } });
  for (const description of descriptions) builder.add(description);
  return builder.build();
}

/** Gives an operation the parameter names of the template under which it is filed. */
function renamePathParameters({ parameters = [] }: Operation, template: string): void {
  const names = Array.from(template.matchAll(/\{(.*?)\}/g), ([, name]) => name as string);
  for (const [index, parameter] of parameters.filter((each) => each.in === "path").entries()) {
    parameter.name = names[index] as string;
  }
}

/**
 * An OpenAPI 3.1 document for the routes of a router or a group, read from the interceptors that each really runs. Routes
 * that OpenAPI cannot express are listed under `x-omitted-routes`.
 *
 * @example
 * api.route("GET /openapi.json", () => openApi(api, { info: { title: "Shop", version: "1.0.0" } }));
 */
export function openApi(router: { handler: unknown }, options: OpenApiOptions): OpenApiDocument {
  const contents = Object(router)[contentsKey] as RouterContents;
  check("openApi", "the first argument", contents, { ...anObject, expected: "a router, and not its handler" });
  requireOptions("openApi", options, { info: anInfo }, { servers: someServers });

  const components = new Components();
  const paths: OpenApiDocument["paths"] = {};
  const omitted: { route: string; reason: string }[] = [];
  /** OpenAPI forbids two templates that differ only in their names, so the first of each shape serves for all. */
  const templates = new Map<string, string>();
  const operationIds = new Map<string, string>();

  function add(route: Route, key: string): void {
    const descriptions: OperationDescription[] = route.plan.links.flatMap(
      ({ interceptor }) => descriptionFor(interceptor.openApi, route, contents) ?? [],
    );
    if (descriptions.findLast(({ hidden }) => hidden !== undefined)?.hidden) return;
    const own = templateOf(route.pattern);
    const shape = own.replace(/\{.*?\}/g, "{}");
    const template = templates.get(shape) ?? own;
    const method = route.method.toLowerCase();
    const reason = obstacleIn(route) ?? (paths[template]?.[method] && `OpenAPI cannot tell it from ${template}`);
    if (reason) {
      omitted.push({ route: key, reason });
      return;
    }
    const operation = operationFor(route, descriptions, components);
    const { operationId } = operation;
    if (operationId && operationIds.has(operationId)) {
      throw new TypeError(`its operationId ${operationId} is also that of ${operationIds.get(operationId)}`);
    }
    if (operationId) operationIds.set(operationId, key);
    renamePathParameters(operation, template);
    templates.set(shape, template);
    paths[template] = { ...paths[template], [method]: operation };
  }

  for (const route of contents.routes) {
    const key = `${route.method} ${route.pattern.text}`;
    try {
      add(route, key);
    } catch (cause) {
      throw new TypeError(`openApi: ${key}: ${(cause as Error).message}`, { cause });
    }
  }

  const { info, servers = contents.base.length > 0 ? [{ url: `/${contents.base.join("/")}` }] : undefined } = options;
  const document = {
    openapi: "3.1.0",
    info,
    servers,
    paths,
    components: components.all,
    "x-omitted-routes": omitted.length > 0 ? omitted : undefined,
  };
  // A copy, so that the caller can change one part without changing those that share it.
  return JSON.parse(JSON.stringify(document));
}
