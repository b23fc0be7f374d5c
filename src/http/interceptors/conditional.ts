import type { Awaitable } from "../../chain/awaitable.js";
import { mistake } from "../../chain/errors.js";
import type { Interceptor } from "../../chain/interceptor.js";
import type { Invocation } from "../../chain/invocation.js";
import { isStream } from "../../support/body-stream.js";
import { aFunction, checkOptions } from "../../support/options.js";
import { evaluate, isRead, parseHttpDate, type Validators } from "../request/preconditions.js";
import { splitCoding, uncompressed, withCoding } from "../response/coded-etag.js";
import { problem } from "../response/problem.js";
import type { RenderedResponse } from "../response/render.js";
import { type HttpState, httpStateOf } from "./http.js";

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
    throw mistake("conditional", "got an etag that is not plain ASCII");
  const modifiedMs = modified === undefined || modified === null ? undefined : new Date(modified).getTime();
  if (Number.isNaN(modifiedMs)) throw mistake("conditional", "got a lastModified that is no date");
  return { etag: tag, modifiedMs };
}

function hashOf(body: unknown): string | undefined {
  if (isStream(body)) return undefined;
  // Loaded here, so that those who import /http for other things do not pay for it.
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  return `"${hash
    .update(body as string | Uint8Array)
    .digest("base64url")
    .slice(0, 27)}"`;
}

const httpDate = (ms: number | undefined) => (ms === undefined ? undefined : new Date(ms).toUTCString());

/** The 304 or 412 for a verdict. A 304 names the coding that the client holds, whatever would be sent now. */
function refusal(verdict: NonNullable<ReturnType<typeof evaluate>>, current: Validators, full?: RenderedResponse) {
  if (verdict.status === 412) return problem(412, "The resource is not as the request's conditions expect");
  const kept = Object.entries(full?.headers ?? {}).filter(
    ([name]) => !/^content-(type|length|encoding|language)$/.test(name),
  );
  const [, coding] = splitCoding(verdict.matched ?? "");
  const headers = {
    // A compression() further down the list has not entered if the handler is being skipped.
    vary: coding && "Accept-Encoding",
    ...Object.fromEntries(kept),
    etag: current.etag && withCoding(splitCoding(current.etag)[0], coding),
    "last-modified": httpDate(current.modifiedMs),
  };
  return { statusCode: 304, headers, cookies: full?.cookies };
}

/** Gives a 200 the validators that it lacks, and reads them back. */
function stamp({ headers, body }: RenderedResponse, known: Validators | undefined): Validators {
  const original = uncompressed.get(body as object);
  const etag = known?.etag ?? (headers.etag ? undefined : hashOf(original ?? body));
  if (etag) headers.etag ??= withCoding(etag, original === undefined ? undefined : headers["content-encoding"]);
  const modified = httpDate(known?.modifiedMs);
  if (modified) headers["last-modified"] ??= modified;
  return { etag: headers.etag, modifiedMs: parseHttpDate(headers["last-modified"]) };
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
  const known = new WeakMap<Invocation, Validators>();

  async function checkFirst(invocation: Invocation<unknown, HttpState>): Promise<boolean> {
    const { request } = invocation.state;
    const current = toValidators(...(await Promise.all([etag?.(invocation), lastModified?.(invocation)])));
    known.set(invocation, current);
    // With no tag yet, a read is left to the handler: it may be a 404, or match the tag made from its body.
    const asksForTag = "if-match" in request.headers || "if-none-match" in request.headers;
    const verdict = isRead(request) && asksForTag && !current.etag ? undefined : evaluate(request, current);
    return !verdict || invocation.respond(refusal(verdict, current));
  }

  const interceptor: Interceptor<unknown, HttpState> = {
    name: "conditional",
    preHandle(invocation) {
      const { method } = httpStateOf("conditional", invocation).request;
      return !(etag || lastModified) || method === "OPTIONS" || checkFirst(invocation);
    },
    async beforeSend(invocation, result) {
      const { request, response } = invocation.state;
      if (!isRead(request)) return undefined;
      const full = await response.render(result);
      if (full.statusCode !== 200) return full;
      const current = stamp(full, known.get(invocation));
      const verdict = evaluate(request, current);
      return verdict ? refusal(verdict, current, full) : full;
    },
  };
  return interceptor as never;
}
