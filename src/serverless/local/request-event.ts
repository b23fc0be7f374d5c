// Builds the event for `--request`.
import { isUtf8 } from "node:buffer";
import { decodeText } from "../../payloads/decode-text.js";
import { isJsonObject } from "../../payloads/json-object.js";
import { type HttpEventInit, httpEvent } from "../../testing/http-event.js";
import { toWire } from "../../testing/wire-request.js";
import { type Door, exampleFor, isAlb, pickDoor } from "./doors.js";
import { type BuiltEvent, commandLine, type Flags, refusal } from "./flags.js";
import { unimitatedWarnings } from "./unimitated.js";

/** The JSON in some bytes, whatever byte-order mark they have, or nothing if they are not JSON. */
function jsonIn(bytes: Buffer): unknown {
  try {
    return JSON.parse(decodeText(bytes, undefined, () => new Error()));
  } catch {
    return undefined;
  }
}

/** The headers by name, or the first line that is no header. */
function parseHeaders(lines: readonly string[]): Record<string, string[]> | string {
  const headers: Record<string, string[]> = Object.create(null);
  for (const line of lines) {
    const [, name, value = ""] = /^\s*([\w!#$%&'*+.^`|~-]+)\s*:(.*)$/.exec(line) ?? [];
    if (!name) return line;
    headers[name] = [...(headers[name] ?? []), value.trim()];
  }
  return headers;
}

/** `httpEvent` knows no routes, so what the gateway says of the one that matched is added here. */
function withRoute(event: object, door: Door, parameters: Record<string, string>): object {
  if (door.path === undefined || isAlb(door)) return event;
  const { requestContext } = event as { requestContext: object };
  const pathParameters = Object.keys(parameters).length > 0 ? parameters : null;
  if (door.source !== "http-api-v2") {
    return {
      ...event,
      pathParameters,
      resource: door.path,
      requestContext: { ...requestContext, resourcePath: door.path },
    };
  }
  const routeKey = `${door.methods[0] ?? "ANY"} ${door.path}`;
  return {
    ...event,
    ...(pathParameters && { pathParameters }),
    routeKey,
    requestContext: { ...requestContext, routeKey },
  };
}

/** Whether a REST API takes a body of this type for bytes. */
function isBinaryFor({ binaryMediaTypes = [] }: Door, contentType = ""): boolean {
  const type = contentType.split(";")[0]?.trim().toLowerCase() ?? "";
  const spellings = [type, type.replace(/\/.*/, "/*"), "*/*"];
  // CloudFormation also takes ~1 for the slash.
  return binaryMediaTypes.some((listed) => spellings.includes(listed.toLowerCase().replace("~1", "/")));
}

/** A shell that strips the quotes from JSON leaves text that only looks like it. */
export function brokenJsonWarnings(what: string, bytes: Buffer | undefined): string[] {
  if (!bytes || !/^\W{0,4}?[{[]/.test(bytes.toString("latin1", 0, 64).trim()) || jsonIn(bytes) !== undefined) return [];
  return [
    `${what} looks like JSON and does not parse, so it is sent as text. If your shell has stripped its quotes, escape them or use a file.`,
  ];
}

/** The event that one of a function's doors would send for the request. There is at least one door. */
export function requestEvent(name: string, doors: readonly Door[], flags: Flags): BuiltEvent {
  const request = flags.request ?? "";
  const examples = () => doors.map((door) => commandLine(name, ["request", exampleFor(door)]));

  const [, verb, path] = /^\s*([a-z]+)\s+(\/.*?)\s*$/i.exec(request) ?? [];
  if (!verb || !path) throw refusal("--request takes a method and a path.", ...examples());
  const method = verb.toUpperCase();
  const { door, parameters = {} } = pickDoor(doors, method, toWire({ path }).path) ?? {};
  if (!door) throw refusal(`No event of function ${name} would receive ${method} ${path}.`, ...examples());
  if (door.isMapped) {
    const problem = `The http event for ${door.path} is no Lambda proxy, so only you know its event.`;
    throw refusal(problem, commandLine(name, ["data", '{"body":{}}']));
  }

  const headers = parseHeaders(flags.headers);
  if (typeof headers === "string") {
    throw refusal(
      "--header takes a name, a colon and a value.",
      commandLine(name, ["request", request], ["header", "Name: value"]),
    );
  }
  const init: HttpEventInit = { source: door.source, method, path, headers, ...(door.stage && { stage: door.stage }) };
  if (flags.authorizer !== undefined) {
    if (isAlb(door)) throw refusal("A load balancer has no authorizer.", commandLine(name, ["request", request]));
    const authorizer = jsonIn(Buffer.from(flags.authorizer));
    const example = commandLine(name, ["request", request], ["authorizer", '{"claims":{"sub":"ada"}}']);
    if (!isJsonObject(authorizer)) throw refusal("--authorizer takes a JSON object.", example);
    init.authorizer = authorizer as never;
  }

  const given = (header: string) =>
    Object.entries(headers).find(([each]) => each.toLowerCase() === header.toLowerCase())?.[1][0];
  function addUnlessGiven(header: string, value: string): void {
    if (given(header) === undefined) Object(headers)[header] = [value];
  }
  addUnlessGiven("Host", Object(httpEvent({ source: door.source })).requestContext.domainName ?? "localhost");
  if (flags.body && jsonIn(flags.body) !== undefined) addUnlessGiven("Content-Type", "application/json");

  const event = withRoute(httpEvent({ ...init, body: flags.body }), door, parameters);
  const warnings = [
    ...unimitatedWarnings(door.written, init.authorizer ? ["authorizer"] : []),
    ...brokenJsonWarnings("The body", flags.body),
  ];
  if (door.source !== "rest" || !flags.body?.length) return { event, warnings };

  const isBase64Encoded = isBinaryFor(door, given("Content-Type"));
  if (!isBase64Encoded && !isUtf8(flags.body)) {
    warnings.push(
      "The body is no text, and a REST API damages it unless its type is in provider.apiGateway.binaryMediaTypes.",
    );
  }
  const body = flags.body.toString(isBase64Encoded ? "base64" : "utf8");
  return { event: { ...event, body, isBase64Encoded }, warnings };
}
