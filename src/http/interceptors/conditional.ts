import { interceptorError } from "../../engine/chain/errors.js";
import type { Interceptor } from "../../engine/chain/interceptor.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import { PerInvocation } from "../../engine/chain/per-invocation.js";
import type { Awaitable } from "../../utils/awaitable.js";
import { isStream } from "../../utils/bytes.js";
import { aFunction, checkOptions } from "../../utils/options.js";
import { parseHttpDate } from "../http-date.js";
import { type HttpState, httpStateOf } from "../http-state.js";
import { evaluate, isRead, type Unmet, type Validators } from "../request/preconditions.js";
import { splitCoding, uncompressed, withCoding, withDate } from "../response/coded-etag.js";
import { problem } from "../response/problem.js";
import type { RenderedResponse } from "../response/render.js";

/** What the functions see when their parameter has no annotation. */
type MaybeRoutedState = HttpState & { params?: Record<string, string | undefined> };

/** Ways to learn a resource's version without running the handler. Each gives nothing if there is no such resource. */
export interface ConditionalOptions<Needs = MaybeRoutedState, Event = unknown> {
  /** The current entity tag. It is quoted for you. */
  etag?: (invocation: Invocation<Event, Needs>) => Awaitable<string | number | undefined | null>;
  /** The time of the last change, as a date or in epoch milliseconds. */
  lastModified?: (invocation: Invocation<Event, Needs>) => Awaitable<Date | number | undefined | null>;
}

function toValidators(
  etag: string | number | undefined | null,
  modified: Date | number | undefined | null,
): Validators {
  const tag = etag?.toString().replace(/^[^"]*$/, '"$&"');
  if (tag !== undefined && !/^(W\/)?"[ !#-~]*"$/.test(tag))
    throw interceptorError("conditional", "got an etag that is not plain ASCII");
  const modifiedMs = modified === undefined || modified === null ? undefined : new Date(modified).getTime();
  if (Number.isNaN(modifiedMs)) throw interceptorError("conditional", "got a lastModified that is no date");
  return { etag: tag, modifiedMs };
}

/** No tag can be made from a stream or a partial response, since the whole body is not at hand. */
function tagFromBody({ statusCode, body }: RenderedResponse, modifiedMs: number | undefined): string | undefined {
  const original = uncompressed.get(body as object) ?? body;
  if (statusCode === 206 || isStream(original)) return undefined;
  // Loaded here, so that those who import /http for other things do not pay for it.
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  const digest = hash.update(original as string | Uint8Array).digest("base64url");
  return withDate(`"${digest.slice(0, 27)}"`, modifiedMs);
}

const httpDate = (ms: number | undefined) => (ms === undefined ? undefined : new Date(ms).toUTCString());

const bodyHeaders = ["content-type", "content-length", "content-encoding", "content-language", "content-range"];

/** The 304 or 412 for an unmet condition. A 304 names the coding that the client holds, whatever would be sent now. */
function refusal(unmet: Unmet, current: Validators, full?: RenderedResponse) {
  if (unmet.status === 412) return problem(412, "The resource is not as the request's conditions expect");
  const kept = Object.entries(full?.headers ?? {}).filter(([name]) => !bodyHeaders.includes(name));
  const [, coding] = splitCoding(unmet.matched ?? "");
  const headers = {
    // A compression() further down the list has not entered if the handler is being skipped.
    vary: coding && "Accept-Encoding",
    ...Object.fromEntries(kept),
    etag: current.etag && withCoding(splitCoding(current.etag)[0], coding),
    "last-modified": httpDate(current.modifiedMs),
  };
  return { statusCode: 304, headers, cookies: full?.cookies };
}

/** Gives a response the validators that it lacks, and reads them back. */
function stamp(response: RenderedResponse, known: Validators | undefined): Validators {
  const { headers, body } = response;
  if (!headers.etag) {
    const etag = known?.etag ?? tagFromBody(response, known?.modifiedMs);
    const coding = uncompressed.has(body as object) ? headers["content-encoding"] : undefined;
    if (etag) headers.etag = withCoding(etag, coding);
  }
  const modified = httpDate(known?.modifiedMs);
  if (modified) headers["last-modified"] ??= modified;
  // The header has whole seconds, and a tag's date has milliseconds.
  const isOwnDate = headers["last-modified"] !== modified;
  return { etag: headers.etag, modifiedMs: isOwnDate ? parseHttpDate(headers["last-modified"]) : known?.modifiedMs };
}

/**
 * Conditional requests by RFC 9110. It gives each 200 to a GET or HEAD an `ETag`, and answers 304 if the client has
 * that version. Given `etag` or `lastModified`, it answers 304 or 412 before the handler runs, for writes too.
 *
 * @example
 * conditional({ etag: ({ state }) => orders.versionOf(state.params?.id) })
 */
export function conditional<Needs = MaybeRoutedState, Event = unknown>(
  options: ConditionalOptions<Needs, Event> = {},
): NoInfer<Interceptor<Event, HttpState & (MaybeRoutedState extends Needs ? unknown : Needs)>> {
  checkOptions("conditional", options, { etag: aFunction, lastModified: aFunction });
  const { etag, lastModified } = options as ConditionalOptions<HttpState>;
  const known = new PerInvocation<Validators>();

  async function checkFirst(invocation: Invocation<unknown, HttpState>): Promise<boolean> {
    const { request } = invocation.state;
    const current = toValidators(...(await Promise.all([etag?.(invocation), lastModified?.(invocation)])));
    known.set(invocation, current);
    // With no tag yet, a read is left to the handler: it may be a 404, or match the tag made from its body.
    const asksForTag = "if-match" in request.headers || "if-none-match" in request.headers;
    const unmet = isRead(request) && asksForTag && !current.etag ? undefined : evaluate(request, current);
    return unmet ? invocation.respond(refusal(unmet, current)) : true;
  }

  const interceptor: Interceptor<unknown, HttpState> = {
    name: "conditional",
    openApi({ method }) {
      const failed = { 412: "The resource is not as the request's conditions expect" };
      if (method === "GET" || method === "HEAD")
        return { responses: { 304: "The client has the current version", ...failed } };
      return method !== "OPTIONS" && (etag || lastModified) ? { responses: failed } : undefined;
    },
    preHandle(invocation) {
      const { method } = httpStateOf("conditional", invocation).request;
      if (method === "OPTIONS" || (!etag && !lastModified)) return true;
      return checkFirst(invocation);
    },
    async beforeSend(invocation, result) {
      const { request, response } = invocation.state;
      if (!isRead(request)) return undefined;
      const full = await response.render(result);
      if (full.statusCode !== 200 && full.statusCode !== 206) return full;
      const current = stamp(full, known.get(invocation));
      const unmet = evaluate(request, current);
      return unmet ? refusal(unmet, current, full) : full;
    },
  };
  return interceptor as never;
}
