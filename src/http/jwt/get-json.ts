import { httpGet } from "../../utils/http-get.js";
import { decompress } from "../request/decompress.js";

const maxBytes = 1_048_576;
const accept = "application/json, application/jwk-set+json";

/** Fetches one of an issuer's JSON documents within a time. It follows no redirect. */
export async function getJson(url: URL, timeoutMs: number): Promise<unknown> {
  try {
    const { body, contentEncoding } = await httpGet(url, { accept, timeoutMs, maxBytes });
    const text = decompress(body, contentEncoding, maxBytes).toString();
    return JSON.parse(text.replace(/^\ufeff/, ""));
  } catch (cause) {
    throw new Error(`${url.origin}${url.pathname} cannot be read`, { cause });
  }
}
