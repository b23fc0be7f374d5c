import { type Dialect, findHeader, lowerCaseHeaders, pairsOf, withOneCookie } from "./source.js";

// These are aliases, as `HttpResult` is, so that a service's compiler can spell them out where they come from a copy of the
// library that it cannot import.

/** A VPC Lattice request, event structure version 1. */
export type LatticeEventV1 = {
  raw_path: string;
  method: string;
  headers: Record<string, string>;
  query_string_parameters?: Record<string, string>;
  body?: string;
  is_base64_encoded?: boolean;
};

/** A VPC Lattice request, event structure version 2. */
export type LatticeEventV2 = {
  version: string;
  path: string;
  method: string;
  headers: Record<string, string[] | string>;
  queryStringParameters?: Record<string, string[] | string>;
  body?: string;
  isBase64Encoded?: boolean;
  requestContext: { serviceArn: string };
};

type EitherVersion = Partial<LatticeEventV1 & LatticeEventV2> & { method: string };

const targetOf = (event: EitherVersion) => event.raw_path ?? event.path ?? "/";

/** VPC Lattice, in both versions. The path includes the query. */
export const lattice: Dialect<EitherVersion> = {
  read: (event) => ({
    source: event.requestContext ? "lattice-v2" : "lattice-v1",
    method: event.method,
    path: targetOf(event).split("?", 1)[0] as string,
    isPathDecoded: false,
    areParametersDecoded: false,
    body: event.body,
    isBase64: event.is_base64_encoded ?? event.isBase64Encoded,
  }),
  headers: (event) => lowerCaseHeaders(event.headers),
  header: (event, name) => findHeader(event.headers, name),
  // The path's query comes first: it has every repeat, and there is no doubt that it is still encoded.
  query: (event) =>
    /\?.*/s.exec(targetOf(event))?.[0] ?? pairsOf(event.query_string_parameters ?? event.queryStringParameters),
  writeHead(result, head, source) {
    result.headers = withOneCookie(head, source);
  },
};
