// What each source makes of a request. It shares no code with http(), so that the two cannot share a mistake.
import { isUtf8 } from "node:buffer";
import { randomUUID } from "node:crypto";
import { unescape as decodeLeniently } from "node:querystring";
import { accountId, arn } from "./event-parts.js";
import type { WireRequest } from "./wire-request.js";

type Pairs = [string, string][];

function allValues(pairs: Pairs): Record<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [name, value] of pairs) groups.set(name, [...(groups.get(name) ?? []), value]);
  return Object.fromEntries(groups);
}
const lastValues = (pairs: Pairs) => Object.fromEntries(pairs);
const joinedValues = (pairs: Pairs) =>
  lastValues(Object.entries(allValues(pairs)).map(([name, values]) => [name, values.join(",")]));
const lowerCase = (pairs: Pairs): Pairs => pairs.map(([name, value]) => [name.toLowerCase(), value]);
const decodedQuery = ({ queryString }: WireRequest): Pairs => [...new URLSearchParams(queryString)];

function withForwardedFor({ headers, ip }: WireRequest): Pairs {
  const lower = lowerCase(headers);
  const earlier = lower.filter(([name]) => name === "x-forwarded-for").map(([, value]) => value);
  return [...lower.filter(([name]) => name !== "x-forwarded-for"), ["x-forwarded-for", [...earlier, ip].join(", ")]];
}

const textTypes = /^(text\/|application\/(json|javascript|xml))/i;

/** ALB's rule. The other sources get it too. REST also has a form as text, as if its binary media types were all the rest. */
function bodyOf({ headers, body }: WireRequest, isRest = false) {
  const { "content-type": type = "text/plain", "content-encoding": coding } = lastValues(lowerCase(headers));
  const isRestForm = isRest && /^application\/x-www-form-urlencoded/i.test(type);
  const isText = !coding && (textTypes.test(type) || isRestForm) && isUtf8(body);
  const isBase64Encoded = body.length > 0 && !isText;
  return { body: body.toString(isBase64Encoded ? "base64" : "utf8"), isBase64Encoded };
}

const gatewayContext = (domainName: string, stage: string) => ({
  accountId,
  apiId: "abcdef1234",
  domainName,
  domainPrefix: "abcdef1234",
  requestId: randomUUID(),
  stage,
});
const executeApi = "abcdef1234.execute-api.us-east-1.amazonaws.com";
const staged = (stage: string, path: string) => (stage === "$default" ? path : `/${stage}${path}`);

/** The time as a gateway writes it, such as `12/Mar/2026:19:03:58 +0000`. */
function gatewayTime(): string {
  const [, day, month, year, time] = new Date().toUTCString().split(" ");
  return `${day}/${month}/${year}:${time} +0000`;
}

/** A route that takes the path: one that spells it out if a route can, and otherwise one that takes every path. */
function routeFor(path: string, httpApi: boolean) {
  if (/^\/$|^(\/[\w.:-]+)+$/.test(path)) return { resource: path, pathParameters: null };
  const proxy = path.slice(1);
  return { resource: "/{proxy+}", pathParameters: { proxy: httpApi ? decodeLeniently(proxy) : proxy } };
}

/** The members that are null unless the caller has signed the request. */
const unsigned = {
  accessKey: null,
  accountId: null,
  caller: null,
  cognitoAuthenticationProvider: null,
  cognitoAuthenticationType: null,
  cognitoIdentityId: null,
  cognitoIdentityPoolId: null,
  principalOrgId: null,
  user: null,
  userArn: null,
};

/** A REST API's event, or with `httpApi` an HTTP API's in payload format 1.0. */
export function payloadV1Event(request: WireRequest, httpApi: boolean, stage = httpApi ? "$default" : "test") {
  const query = decodedQuery(request);
  const headers = httpApi
    ? lowerCase(request.headers)
    : request.headers.filter(([name]) => name.toLowerCase() !== "content-length");
  const fullPath = staged(stage, httpApi ? decodeLeniently(request.path) : request.path);
  const { body, isBase64Encoded } = bodyOf(request, !httpApi);
  const { resource, pathParameters } = routeFor(request.path, httpApi);
  return {
    ...(httpApi && { version: "1.0" }),
    resource,
    path: httpApi ? staged(stage, request.path) : request.path,
    httpMethod: request.method,
    headers: lastValues(headers),
    multiValueHeaders: allValues(headers),
    queryStringParameters: query.length ? lastValues(query) : null,
    multiValueQueryStringParameters: query.length ? allValues(query) : null,
    pathParameters,
    stageVariables: null,
    requestContext: {
      ...gatewayContext(executeApi, stage),
      httpMethod: request.method,
      path: fullPath,
      protocol: "HTTP/1.1",
      extendedRequestId: randomUUID(),
      resourceId: "abc123",
      resourcePath: resource,
      requestTime: gatewayTime(),
      requestTimeEpoch: Date.now(),
      identity: { ...unsigned, sourceIp: request.ip, userAgent: lastValues(lowerCase(headers))["user-agent"] ?? null },
    },
    body: body || null,
    isBase64Encoded,
  };
}

/** An HTTP API's event in payload format 2.0, or with `functionUrl` a Function URL's. */
export function payloadV2Event(request: WireRequest, functionUrl: boolean, stage = "$default") {
  const query = decodedQuery(request);
  const lower = lowerCase(request.headers);
  const cookies = lower.filter(([name]) => name === "cookie").flatMap(([, value]) => value.split(/; */));
  const headers = joinedValues(lower.filter(([name]) => name !== "cookie"));
  if (functionUrl && cookies.length) headers.cookie = cookies.join("; ");
  const path = staged(stage, decodeLeniently(request.path));
  const { body, isBase64Encoded } = bodyOf(request);
  return {
    version: "2.0",
    routeKey: "$default",
    rawPath: functionUrl ? request.path : path,
    rawQueryString: request.queryString,
    ...(cookies.length > 0 && { cookies }),
    headers,
    ...(query.length > 0 && { queryStringParameters: joinedValues(query) }),
    requestContext: {
      ...gatewayContext(functionUrl ? "abcdef1234.lambda-url.us-east-1.on.aws" : executeApi, stage),
      http: {
        method: request.method,
        path,
        protocol: "HTTP/1.1",
        sourceIp: request.ip,
        userAgent: headers["user-agent"] ?? "",
      },
      routeKey: "$default",
      time: gatewayTime(),
      timeEpoch: Date.now(),
    },
    ...(body && { body }),
    isBase64Encoded,
  };
}

/** A load balancer's event, with multi-value headers on or off. */
export function albEvent(request: WireRequest, multiValue: boolean) {
  const headers = withForwardedFor(request);
  const query = request.queryString
    .split("&")
    .filter(Boolean)
    .map((pair): [string, string] => {
      const [name = "", ...value] = pair.split("=");
      return [name, value.join("=")];
    });
  return {
    requestContext: {
      elb: { targetGroupArn: `arn:aws:elasticloadbalancing:us-east-1:${accountId}:targetgroup/test/1` },
    },
    httpMethod: request.method,
    path: request.path,
    ...(multiValue
      ? { multiValueQueryStringParameters: allValues(query), multiValueHeaders: allValues(headers) }
      : { queryStringParameters: lastValues(query), headers: lastValues(headers) }),
    ...bodyOf(request),
  };
}

/** A VPC Lattice event. */
export function latticeEvent(request: WireRequest, version: 1 | 2) {
  const { method, path, queryString } = request;
  const target = queryString ? `${path}?${queryString}` : path;
  const headers = withForwardedFor(request);
  const { body, isBase64Encoded } = bodyOf(request);
  if (version === 1) {
    const query = lastValues(decodedQuery(request));
    return {
      raw_path: target,
      method,
      headers: joinedValues(headers),
      query_string_parameters: query,
      body,
      is_base64_encoded: isBase64Encoded,
    };
  }
  return {
    version: "2.0",
    path: target,
    method,
    headers: allValues(headers),
    queryStringParameters: allValues(decodedQuery(request)),
    body,
    isBase64Encoded,
    requestContext: {
      serviceNetworkArn: arn("vpc-lattice", "servicenetwork/sn-1"),
      serviceArn: arn("vpc-lattice", "service/svc-1"),
      targetGroupArn: arn("vpc-lattice", "targetgroup/tg-1"),
      identity: { sourceVpcArn: arn("ec2", "vpc/vpc-1") },
      region: "us-east-1",
      // In microseconds.
      timeEpoch: `${Date.now()}000`,
    },
  };
}
