import type { APIGatewayProxyEventV2 } from "aws-lambda";
import { type Dialect, lowerCaseHeaders, pairsOf, withoutStage } from "./source.js";

/** HTTP APIs with payload format 2.0, and Function URLs. */
export const payloadV2: Dialect<APIGatewayProxyEventV2> = {
  read({ rawPath, requestContext: { http, domainName, stage }, body, isBase64Encoded }) {
    const functionUrl = domainName?.includes(".lambda-url.");
    return {
      source: functionUrl ? "function-url" : "http-api-v2",
      method: http.method,
      path: withoutStage(rawPath ?? http.path ?? "/", stage),
      decoded: !functionUrl,
      body,
      base64: isBase64Encoded,
    };
  },
  headers(event) {
    const headers = lowerCaseHeaders(event.headers);
    if (event.cookies?.length) headers.cookie = event.cookies.join("; ");
    return headers;
  },
  header({ headers }, name) {
    let found: string | undefined;
    for (const key in headers) {
      if (key.length !== name.length || (key !== name && key.toLowerCase() !== name)) continue;
      if (found !== undefined || typeof headers[key] !== "string") return null;
      found = headers[key];
    }
    return name === "cookie" ? null : found;
  },
  // The map joins repeats with commas, so it serves only for events written by hand.
  query: (event) => new URLSearchParams(event.rawQueryString || pairsOf(event.queryStringParameters)),
  ip: (event) => event.requestContext.http.sourceIp,
  writeHead(result, { headers, cookies }) {
    result.headers = headers;
    if (cookies.length) result.cookies = cookies;
  },
};
