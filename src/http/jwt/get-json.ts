// Not through fetch, which takes longer to load than the whole request takes.
import type { IncomingMessage } from "node:http";
import { decompress } from "../request/decompress.js";

const maxBytes = 1_048_576;
const headers = { accept: "application/json, application/jwk-set+json", "user-agent": "lambda-interceptors" };

function collect(response: IncomingMessage, resolve: (body: Buffer) => void): void {
  const chunks: Buffer[] = [];
  let size = 0;
  response.on("end", () => resolve(Buffer.concat(chunks)));
  response.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size > maxBytes) response.destroy(new Error(`The answer is larger than ${maxBytes} bytes`));
    else chunks.push(chunk);
  });
}

/** Node's client for a URL. */
const clientFor = ({ protocol }: URL): Pick<typeof import("node:http"), "get"> =>
  protocol === "https:" ? process.getBuiltinModule("node:https") : process.getBuiltinModule("node:http");

/** Fetches a JSON document within a time. It follows no redirect. */
export async function getJson(url: URL, timeoutMs: number): Promise<unknown> {
  const startedAt = Date.now();
  const request = clientFor(url).get(url, { headers });
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    let codings: string | undefined;
    const body = await new Promise<Buffer>((resolve, reject) => {
      timer = setTimeout(() => {
        // A request that has no socket yet, as behind a proxy that stalls, is destroyed without an error.
        reject(new Error("There was no answer in time"));
        request.destroy();
      }, timeoutMs);
      request.on("error", reject).on("response", (response) => {
        response.on("error", reject);
        codings = response.headers["content-encoding"];
        if (response.statusCode === 200) collect(response, resolve);
        else response.destroy(new Error(`The answer was a ${response.statusCode}`));
      });
    });
    return JSON.parse(
      decompress(body, codings, maxBytes)
        .toString()
        .replace(/^\ufeff/, ""),
    );
  } catch (cause) {
    // The server has closed a connection that was kept while Lambda was frozen.
    const wasStale = request.reusedSocket && (cause as { code?: string }).code === "ECONNRESET";
    const leftMs = timeoutMs - (Date.now() - startedAt);
    if (wasStale && leftMs > 0) return getJson(url, leftMs);
    throw new Error(`${url.origin}${url.pathname} cannot be read`, { cause });
  } finally {
    clearTimeout(timer);
  }
}
