import type { ApiDescription } from "../../payloads/api-description.js";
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
    // The function failed on the missing value, but where it looked has already been noted.
  }
  if (places.size > 0) return [...places.values()];
  throw new TypeError("its token function reads no cookie, header or query: describe it as { ...login, openApi }");
}

/** IANA's HTTP authentication schemes, which are all that OpenAPI's type `http` is meant for. */
const registeredSchemes =
  /^(basic|bearer|concealed|digest|dpop|gnap|hoba|mutual|negotiate|oauth|privatetoken|scram-sha-(1|256)|vapid)$/i;

/** Client generators send nothing for an HTTP scheme that they do not know, so another word is described as part of a key. */
export function inAuthorization(schemes: Schemes, word: string | undefined): Schemes {
  if (!word || registeredSchemes.test(word)) return schemes;
  const asKey = {
    type: "apiKey",
    in: "header",
    name: "Authorization",
    description: `${word} followed by a space and the token`,
  };
  const isThatWord = ({ scheme }: Schemes[string]) => scheme === word.toLowerCase();
  return Object.fromEntries(Object.entries(schemes).map(([name, each]) => [name, isThatWord(each) ? asKey : each]));
}
