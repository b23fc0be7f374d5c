// Turns a Node request into the event that a Function URL would send.

import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import type { APIGatewayProxyEventV2 } from "aws-lambda";
import { servedApiId } from "../http/sources/payload-v2.js";
import { joinHeader } from "../http/sources/source.js";
import { decodeIfPossible } from "../utils/text.js";

const textType = /^(text\/|application\/(json|javascript|xml))/i;

/** Anywhere but on Lambda, these are whatever the client has made up. */
const isForwarded = (name: string) =>
  name.startsWith("x-forwarded-") || name.startsWith("lambda-web-") || name === "forwarded" || name === "x-real-ip";

/** From the raw lines, since Node keeps only the first of a repeated `Authorization`, which a guard must see. */
function headersOf({ rawHeaders, socket }: IncomingMessage, isOnLambda: boolean): Record<string, string> {
  const headers: Record<string, string> = {};
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const name = (rawHeaders[index] as string).toLowerCase();
    if (!isOnLambda && isForwarded(name)) continue;
    const value = rawHeaders[index + 1] as string;
    headers[name] = joinHeader(name, Object.hasOwn(headers, name) ? headers[name] : undefined, value);
  }
  if (!isOnLambda) {
    headers["x-forwarded-for"] = socket.remoteAddress?.replace("::ffff:", "") ?? "";
    headers["x-forwarded-proto"] = "encrypted" in socket ? "https" : "http";
  }
  return headers;
}

/** The path and query of a request, with no origin in front, and with any raw bytes escaped. */
export function targetOf({ url = "/" }: IncomingMessage): string {
  const target = url.startsWith("/") ? url : url.replace(/^https?:\/\/[^/?]*\/?/i, "/");
  return target.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

function queryParameters(queryString: string): Record<string, string> {
  const joined = new Map<string, string>();
  for (const [name, value] of new URLSearchParams(queryString)) {
    joined.set(name, joined.has(name) ? `${joined.get(name)},${value}` : value);
  }
  return Object.fromEntries(joined);
}

/** The event for a request whose body has been read. */
export function toEvent(
  request: IncomingMessage,
  body: Buffer | undefined,
  requestId: string,
  isOnLambda: boolean,
): APIGatewayProxyEventV2 {
  const target = targetOf(request);
  const queryAt = target.indexOf("?");
  const rawPath = queryAt < 0 ? target : target.slice(0, queryAt);
  const rawQueryString = queryAt < 0 ? "" : target.slice(queryAt + 1);
  const headers = headersOf(request, isOnLambda);
  const { host = "", "x-forwarded-for": forwardedFor = "", "content-type": contentType = "" } = headers;
  const timeEpoch = Date.now();

  const event: APIGatewayProxyEventV2 = {
    version: "2.0",
    routeKey: "$default",
    rawPath,
    rawQueryString,
    headers,
    requestContext: {
      accountId: "anonymous",
      apiId: servedApiId,
      domainName: host,
      domainPrefix: host.split(".", 1)[0] as string,
      http: {
        method: request.method ?? "GET",
        path: decodeIfPossible(rawPath),
        protocol: `HTTP/${request.httpVersion}`,
        // The client can write every entry but the last.
        sourceIp: forwardedFor.slice(forwardedFor.lastIndexOf(",") + 1).trim() || (request.socket.remoteAddress ?? ""),
        userAgent: headers["user-agent"] ?? "",
      },
      requestId,
      routeKey: "$default",
      stage: "$default",
      time: gatewayTime(timeEpoch),
      timeEpoch,
    },
    isBase64Encoded: false,
  };
  if (headers.cookie) event.cookies = headers.cookie.split(/; */).filter(Boolean);
  if (rawQueryString) event.queryStringParameters = queryParameters(rawQueryString);
  if (body?.length) {
    event.isBase64Encoded = !(textType.test(contentType) && !headers["content-encoding"] && isUtf8(body));
    event.body = body.toString(event.isBase64Encoded ? "base64" : "utf8");
  }
  return event;
}

let formatted = { second: Number.NaN, text: "" };

/** Such as `17/Jun/2024:15:52:39 +0000`. It is made once a second, since formatting a date is slow. */
function gatewayTime(epochMs: number): string {
  const second = Math.floor(epochMs / 1000);
  if (second !== formatted.second) {
    const [, day, month, year, time] = new Date(epochMs).toUTCString().split(" ");
    formatted = { second, text: `${day}/${month}/${year}:${time} +0000` };
  }
  return formatted.text;
}
