import type { IncomingMessage } from "node:http";
import { defaultMaxBytes } from "../http/request/body.js";

/** Whether a request says that its body is over the limit. */
export const declaresTooMuch = ({ headers }: IncomingMessage): boolean =>
  Number(headers["content-length"]) > defaultMaxBytes;

/** Whether a request has a body at all. */
export const hasBody = ({ headers }: IncomingMessage): boolean =>
  headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;

/** Reads a request's body, and keeps nothing once it is over the limit. It calls neither listener if the client leaves. */
export function readBody(request: IncomingMessage, onBody: (body: Buffer) => void, onTooLarge: () => void): void {
  const chunks: Buffer[] = [];
  let size = 0;
  const finish = () => onBody(chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks));
  function take(chunk: Buffer): void {
    size += chunk.length;
    chunks.push(chunk);
    if (size <= defaultMaxBytes) return;
    chunks.length = 0;
    request.off("data", take).off("end", finish);
    onTooLarge();
  }
  request.on("data", take).on("end", finish);
}
