// Not through fetch, which takes longer to load than the whole request takes.
import type { IncomingMessage } from "node:http";
import { cut } from "./text.js";

const maxReasonLength = 1000;

/** The bounds of one request. */
export interface GetOptions {
  accept: string;
  timeoutMs: number;
  maxBytes: number;
  /** Whether the body of a refusal goes into the error. Only for a server whose words are safe to log. */
  showsReason?: boolean;
}

/** A 200's body, as it was sent. */
export interface Fetched {
  body: Buffer;
  contentEncoding: string | undefined;
}

function collect(response: IncomingMessage, maxBytes: number, resolve: (fetched: Fetched) => void): void {
  const chunks: Buffer[] = [];
  let size = 0;
  response.on("end", () =>
    resolve({ body: Buffer.concat(chunks), contentEncoding: response.headers["content-encoding"] }),
  );
  response.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size > maxBytes) response.destroy(new Error(`The answer is larger than ${maxBytes} bytes`));
    else chunks.push(chunk);
  });
}

/** Loads the module of Node's that fetches this URL. */
export const clientFor = ({ protocol }: URL): Pick<typeof import("node:http"), "get"> =>
  protocol === "https:" ? process.getBuiltinModule("node:https") : process.getBuiltinModule("node:http");

/** Fetches a document within a time and a size. Any status but 200 is an error that has it as `status`. */
export async function httpGet(url: URL, options: GetOptions): Promise<Fetched> {
  const { accept, timeoutMs, maxBytes, showsReason } = options;
  const startedAt = Date.now();
  const request = clientFor(url).get(url, { headers: { accept, "user-agent": "lambda-interceptors" } });
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    return await new Promise<Fetched>((resolve, reject) => {
      timer = setTimeout(() => {
        // A request that has no socket yet, as behind a proxy that stalls, is destroyed without an error.
        reject(new Error("There was no answer in time"));
        request.destroy();
      }, timeoutMs);
      request.on("error", reject).on("response", (response) => {
        const { statusCode: status } = response.on("error", reject);
        const refusal = (reason = "") =>
          Object.assign(new Error(`The answer was a ${status}${reason && `: ${cut(reason, maxReasonLength)}`}`), {
            status,
          });
        if (status === 200) collect(response, maxBytes, resolve);
        else if (showsReason) collect(response, maxBytes, ({ body }) => reject(refusal(body.toString().trim())));
        else response.destroy(refusal());
      });
    });
  } catch (error) {
    // The server has closed a connection that was kept while Lambda was frozen.
    const wasStale = request.reusedSocket && (error as { code?: string }).code === "ECONNRESET";
    const leftMs = timeoutMs - (Date.now() - startedAt);
    if (wasStale && leftMs > 0) return httpGet(url, { ...options, timeoutMs: leftMs });
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
