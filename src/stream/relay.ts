// Lets a chain that is the handler of a streaming one pass its stream on, and clean up only after the last byte.
import type { Context } from "aws-lambda";
import { dispatch } from "../engine/chain/dispatch.js";
import type { Invocation } from "../engine/chain/invocation.js";
import { PerInvocation } from "../engine/chain/per-invocation.js";
import type { Plan } from "../engine/chain/plan.js";
import { isResponse } from "../engine/outcome/status.js";
import type { ChainStarter } from "../engine/wrapping/wrapped-handler.js";
import { readChunks, readLimitOf, StreamCloser, streamIn } from "../http/response/body-stream.js";
import { render } from "../http/response/render.js";
import { ignore } from "../utils/awaitable.js";
import { isStream } from "../utils/bytes.js";

/** One inner chain, whose response an outer chain sends. */
class Relay {
  /** What the outer chain takes for its handler's result. */
  readonly response: Promise<unknown>;
  readonly #inner: Invocation;
  readonly #innerEnded: Promise<unknown>;
  readonly #outerDone = new AbortController();
  #outerError: Error | undefined;

  constructor(start: ChainStarter, event: unknown, context: Context, outer: Invocation) {
    const chain = start(event, context, outer);
    this.#inner = chain.invocation;
    const handedOver = new Promise((handOver) => {
      chain.output = { check: () => void this.#rendered(), send: () => this.#send(handOver) };
    });
    chain.watcher = new StreamCloser();
    this.#innerEnded = dispatch(chain);
    this.response = Promise.race([handedOver, this.#innerEnded]);
  }

  /** Tells the inner chain how the sending has ended, and waits for its cleanup. */
  async finish(error: Error | undefined): Promise<void> {
    this.#outerError = error;
    this.#outerDone.abort();
    await this.#innerEnded.catch(ignore);
  }

  #rendered() {
    return render(this.#inner.response, { headers: {}, cookies: [] });
  }

  /** The body is read here and not by the outer chain, so that it runs in the inner one's async context and time. */
  async #send(handOver: (response: unknown) => void): Promise<void> {
    if (!streamIn(this.#inner.response)) return;
    const { body, ...head } = this.#rendered();
    if (!isStream(body)) return;
    const { signal: outerDone } = this.#outerDone;
    const { signal, check } = readLimitOf(this.#inner);
    // It holds no piece back, since an error would drop what it holds.
    const pipe = new (process.getBuiltinModule("node:stream").PassThrough)({ highWaterMark: 0 }).on("error", ignore);
    handOver(isResponse(this.#inner.response) ? { ...head, body: pipe } : pipe);
    try {
      const limit = { signal: AbortSignal.any([signal, outerDone]), check };
      await readChunks(body, limit, (chunk) => new Promise((written) => pipe.write(chunk, written)));
      pipe.end();
    } catch (error) {
      // The outer chain may be done without having read the body, as for a HEAD. That is no error.
      if (!outerDone.aborted) {
        pipe.destroy(error as Error);
        throw error;
      }
    }
    if (!outerDone.aborted) await new Promise((resolve) => outerDone.addEventListener("abort", resolve));
    if (this.#outerError) throw this.#outerError;
  }
}

/** The plan, with its handler run through a relay. */
export function relaying(plan: Plan, start: ChainStarter): Plan {
  const relays = new PerInvocation<Relay>();
  const finishing = {
    afterCompletion: (outer: Invocation, error: Error | undefined) => relays.get(outer)?.finish(error),
  };
  return {
    ...plan,
    intercepted: plan.handler,
    links: [...plan.links, { name: "around the inner chain", interceptor: finishing }],
    handler(event, context, outer) {
      const relay = new Relay(start, event, context, outer);
      relays.set(outer, relay);
      return relay.response;
    },
  };
}
