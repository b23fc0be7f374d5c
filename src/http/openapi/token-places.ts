import type { ApiDescription } from "../../chain/description.js";
import type { HttpRequest } from "../request/request.js";

type Schemes = NonNullable<ApiDescription["security"]>;

/** One security scheme for each place in which a `token` function looks, found by showing it a request that has nothing. */
export function tokenPlaces(readToken: (request: HttpRequest) => unknown): Schemes[] {
  const places = new Map<string, Schemes>();
  const noting = (place: string) => (name: string | symbol) => {
    if (typeof name !== "string") return;
    const key = `${place}-${name}`.replace(/[^\w.-]/g, "_");
    places.set(key, { [key]: { type: "apiKey", in: place, name } });
  };
  const mapOf = (place: string) => new Proxy({}, { get: (_, name) => noting(place)(name) });
  const request = {
    cookies: mapOf("cookie"),
    headers: mapOf("header"),
    header: noting("header"),
    query: { get: noting("query") },
  };
  try {
    readToken(request as unknown as HttpRequest);
  } catch {
    // It expected a value, and by then it has said where.
  }
  if (places.size > 0) return [...places.values()];
  throw new TypeError("its token function reads no cookie, header or query: describe it as { ...login, openApi }");
}
