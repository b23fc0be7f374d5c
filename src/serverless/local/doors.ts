// The ways in which a request can reach a function, read from each spelling that serverless.yml allows.
import { unescape as decodeLeniently } from "node:querystring";
import type { HttpSource } from "../../http/sources/source.js";
import type { Serverless } from "../framework.js";
import { eventsOf, type NodeFunction } from "../node-function.js";

/** One route to a function. */
export interface Door {
  source: HttpSource;
  /** In upper case. With none, it takes every method. */
  methods: string[];
  /** As the gateway or the load balancer spells it. With none, it takes every path. */
  path: string | undefined;
  stage?: string;
  /** Whether it is a REST event with a mapping template, whose event cannot be built. */
  isMapped?: boolean;
  /** For REST, the types of the bodies that it encodes as base64. */
  binaryMediaTypes?: string[];
  /** The event as serverless.yml has it. */
  written: unknown;
}

const methodsIn = (written: unknown): string[] =>
  [written ?? []]
    .flat()
    .map((method) => `${method}`.toUpperCase())
    .filter((method) => method !== "ANY" && method !== "*");

/** An event is "GET /a", or has the two as members. An HTTP API's may be only "*". */
function methodAndPathOf(event: unknown): { method?: string; path?: string } {
  if (typeof event !== "string") return Object(event);
  const [first = "", second] = event.trim().split(/\s+/);
  return second === undefined ? { path: first } : { method: first, path: second };
}

function httpApiDoor(event: unknown, { section }: NodeFunction, { service }: Serverless): Door {
  const { method, path = "*" } = methodAndPathOf(event);
  const payload = section.httpApi?.payload ?? service.provider.httpApi?.payload;
  const source = Number(payload) === 1 ? "http-api-v1" : "http-api-v2";
  return { source, methods: methodsIn(method), path: path === "*" ? undefined : path, written: event };
}

function restDoor(event: unknown, serverless: Serverless): Door {
  const { method, path = "" } = methodAndPathOf(event);
  const { integration, async } = Object(event);
  return {
    source: "rest",
    methods: methodsIn(method),
    path: `/${path.split("/").filter(Boolean).join("/")}`,
    stage: serverless.service.provider.apiGateway?.stage ?? serverless.getProvider("aws").getStage(),
    isMapped: integration ? !/^(lambda|aws)[-_]proxy$/i.test(integration) : async === true,
    binaryMediaTypes: serverless.service.provider.apiGateway?.binaryMediaTypes ?? [],
    written: event,
  };
}

function albDoors(event: unknown): Door[] {
  const { conditions, multiValueHeaders } = Object(event);
  const source = multiValueHeaders ? "alb-multi" : "alb";
  return [conditions?.path]
    .flat()
    .map((path) => ({ source, methods: methodsIn(conditions?.method), path, written: event }));
}

/** All of a function's doors. */
export const doorsOf = (target: NodeFunction, serverless: Serverless): Door[] => [
  ...eventsOf(target, "httpApi").map((event) => httpApiDoor(event, target, serverless)),
  ...eventsOf(target, "http").map((event) => restDoor(event, serverless)),
  ...eventsOf(target, "alb").flatMap(albDoors),
  ...(target.section.url
    ? [{ source: "function-url" as const, methods: [], path: undefined, written: target.section.url }]
    : []),
];

/** Whether a door is a load balancer's, whose paths have `*` and `?` in place of parameters. */
export const isAlb = ({ source }: Door): boolean => source.startsWith("alb");

/** The path parameters with which a door takes a path, or nothing if it does not take it. */
function matchPath(door: Door, path: string): Record<string, string> | undefined {
  if (door.path === undefined) return {};
  if (isAlb(door)) {
    const wildcards = door.path
      .replace(/[^\w*?/-]/g, "\\$&")
      .replaceAll("?", ".")
      .replaceAll("*", ".*");
    return new RegExp(`^${wildcards}$`).test(path) ? {} : undefined;
  }
  // Only a REST API ignores a slash at the end, and only it leaves the parameters encoded.
  const isRest = door.source === "rest";
  const segments = (isRest ? path.replace(/(.)\/$/, "$1") : path).split("/");
  const parameters: Record<string, string> = {};
  const wanted = door.path.split("/");
  for (const [index, pattern] of wanted.entries()) {
    const [, name, isGreedy] = /^\{(.+?)(\+)?\}$/.exec(pattern) ?? [];
    const text = isGreedy ? segments.slice(index).join("/") : segments[index];
    if (text === undefined || (name ? text === "" : decodeLeniently(text) !== pattern)) return undefined;
    if (name) parameters[name] = isRest ? text : decodeLeniently(text);
    if (isGreedy) return parameters;
  }
  return segments.length === wanted.length ? parameters : undefined;
}

/** Sorts first if it is the more specific: a literal beats `{id}`, that beats `{proxy+}`, and a method beats `ANY`. */
function rankOf({ path, methods }: Door): string {
  const rankOfSegment = (segment: string) => (/\+\}$|\*/.test(segment) ? "c" : segment.startsWith("{") ? "b" : "a");
  return `${path?.split("/").map(rankOfSegment).join("") ?? "z"} ${methods.length > 0 ? "a" : "b"}`;
}

/** The door that a request would come through. `path` is encoded, and has no query. */
export function pickDoor(
  doors: readonly Door[],
  method: string,
  path: string,
): { door: Door; parameters: Record<string, string> } | undefined {
  for (const door of doors.toSorted((one, other) => rankOf(one).localeCompare(rankOf(other)))) {
    const parameters = door.methods.length === 0 || door.methods.includes(method) ? matchPath(door, path) : undefined;
    if (parameters) return { door, parameters };
  }
  return undefined;
}

/** A request that a door would take, as `--request` spells it. */
export function exampleFor({ methods: [method = "GET"], path = "/" }: Door): string {
  return `${method} ${path
    .replace(/\{(.+?)\+?\}/g, "$1")
    .replace(/^\*/, "/")
    .replace(/[*?]/g, "x")}`;
}
