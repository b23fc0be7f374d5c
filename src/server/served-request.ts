import type { IncomingMessage, ServerResponse } from "node:http";
import type { Context } from "aws-lambda";
import { type Host, hostKey } from "../engine/chain/host.js";
import { printable } from "../engine/outcome/describe-error.js";
import { connectionClosed, isDisconnection } from "../engine/outcome/disconnection.js";
import { isStreaming } from "../engine/wrapping/streaming-mark.js";
import { defaultMaxBytes } from "../http/request/body.js";
import type { Receiver } from "../stream/receiver.js";
import { declaresTooMuch, hasBody, readBody } from "./read-body.js";
import { targetOf, toEvent } from "./to-event.js";
import { breakOff, responseStreamFor, writeProblem, writeResult } from "./write-result.js";

/** What all the requests of one server have in common. */
export interface Settings {
  handler: (...parameters: unknown[]) => unknown;
  timeoutMs: number;
  functionName: string;
  isOnLambda: boolean;
}

/** How long a refused body is read and dropped. Closing at once would reset the connection before the client has read why. */
const lingerMs = 1000;

/** Lambda removes a client's own header by this name. Anywhere else it would be the client's choice. */
function requestIdOf({ headers }: IncomingMessage, isOnLambda: boolean): string {
  const given = isOnLambda ? String(headers["lambda-web-request-id"] ?? "") : "";
  return /^[\w=.-]{1,128}$/.test(given) ? given : process.getBuiltinModule("node:crypto").randomUUID();
}

/** One request, from its first byte until its response has left and its handler has ended. */
export class ServedRequest implements Host {
  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  readonly #settings: Settings;
  readonly #onOver: (() => void) | undefined;
  readonly #goneListeners: ((reason: Error) => void)[] = [];
  readonly #cutListeners: (() => void)[] = [];
  #timeoutAt: number;
  #timer: ReturnType<typeof setTimeout>;
  #stage: "reading" | "handling" | "answered" = "reading";
  #isClosed = false;
  /** Whether the client has all of a stream whose source has yet to end. */
  #isWhole = false;
  #goneReason: Error | undefined;

  constructor(request: IncomingMessage, response: ServerResponse, settings: Settings, onOver?: () => void) {
    this.#request = request;
    this.#response = response;
    this.#settings = settings;
    this.#onOver = onOver;
    this.#timeoutAt = Date.now() + settings.timeoutMs;
    this.#timer = setTimeout(() => this.#timeOut(), settings.timeoutMs);
    response.on("close", () => this.#onClose());
  }

  /** Reads the request and answers it. It never throws. */
  start(): void {
    const request = this.#request;
    const refuseSize = () => this.#refuse(413, `The body is larger than ${defaultMaxBytes} bytes`);
    if (!targetOf(request).startsWith("/")) this.#refuse(400, "The request's target must be a path");
    else if (declaresTooMuch(request)) refuseSize();
    else if (!hasBody(request)) this.#handle(undefined);
    else if (request.readableEnded) this.#fail(new Error("The body has already been read: remove the body parser"));
    else readBody(request, (body) => this.#handle(body), refuseSize);
  }

  /** Brings the timeout forward, and closes the connection after this response. */
  cutShort(timeoutAt: number): void {
    this.#response.shouldKeepAlive = false;
    if (timeoutAt >= this.#timeoutAt) return;
    this.#timeoutAt = timeoutAt;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#timeOut(), timeoutAt - Date.now());
    for (const listener of this.#cutListeners) listener();
  }

  get isClientGone(): boolean {
    return this.#goneReason !== undefined;
  }

  onClientGone(listener: (reason: Error) => void): void {
    if (this.#goneReason) listener(this.#goneReason);
    else this.#goneListeners.push(listener);
  }

  onTimeCut(listener: () => void): void {
    this.#cutListeners.push(listener);
  }

  async #handle(body: Buffer | undefined): Promise<void> {
    if (this.#stage !== "reading" || this.#isClosed) return;
    this.#stage = "handling";
    const { handler, isOnLambda } = this.#settings;
    try {
      const context = this.#makeContext();
      const event = toEvent(this.#request, body, context.awsRequestId, isOnLambda);
      if (isStreaming(handler)) {
        const stream = this.#makeStream();
        await stream.receiveFrom(() => handler(event, stream, context));
      } else {
        const result = await handler(event, context);
        if (this.#stage === "handling" && !this.#isClosed) writeResult(this.#response, result);
      }
    } catch (thrown) {
      this.#fail(thrown);
    }
    if (this.#stage === "handling") this.#markAnswered();
  }

  #makeContext(): Context {
    const { functionName, isOnLambda } = this.#settings;
    const context = {
      awsRequestId: requestIdOf(this.#request, isOnLambda),
      functionName,
      functionVersion: "$LATEST",
      invokedFunctionArn: "",
      memoryLimitInMB: "",
      logGroupName: "",
      logStreamName: "",
      getRemainingTimeInMillis: () => this.#timeoutAt - Date.now(),
      [hostKey]: this,
    };
    return context as Partial<Context> as Context;
  }

  #makeStream(): Receiver {
    const stream = responseStreamFor(this.#response, () => {
      this.#isWhole = true;
    });
    stream.on("error", (error) => this.#fail(error));
    this.onClientGone(() => stream.destroy());
    return stream;
  }

  /** A Function URL answers 502 for a handler that fails. Once the head has left, only a broken connection can tell. */
  #fail(thrown: unknown): void {
    const isEcho = this.isClientGone && isDisconnection(thrown, true);
    if (!isEcho) console.error("The handler failed:", printable(thrown));
    const response = this.#response;
    if (this.#isClosed || response.writableFinished) return;
    if (response.headersSent) {
      breakOff(response);
    } else {
      writeProblem(response, 502);
      response.end();
    }
  }

  #refuse(status: number, detail: string): void {
    this.#stage = "answered";
    writeProblem(this.#response, status, detail);
    this.#request.on("end", () => this.#response.end()).resume();
    this.cutShort(Date.now() + lingerMs);
  }

  #timeOut(): void {
    const response = this.#response;
    if (this.#stage === "handling") {
      this.#fail(new Error("It was still running at its timeout"));
    } else if (!response.headersSent && !this.#isClosed) {
      writeProblem(response, this.#stage === "reading" ? 408 : 502);
      response.end();
    }
    // One turn of the event loop lets the short answer above reach the operating system before the socket is destroyed.
    setImmediate(() => (response.writableFinished ? response.destroy() : breakOff(response)));
    this.#tellClientGone();
    this.#stage = "answered";
    this.#onOver?.();
  }

  #onClose(): void {
    this.#isClosed = true;
    if (!this.#response.writableFinished && !this.#isWhole) this.#tellClientGone();
    if (this.#stage !== "handling") this.#markAnswered();
  }

  #tellClientGone(): void {
    this.#goneReason ??= connectionClosed();
    for (const listener of this.#goneListeners.splice(0)) listener(this.#goneReason);
  }

  #markAnswered(): void {
    this.#stage = "answered";
    if (!this.#isClosed) return;
    clearTimeout(this.#timer);
    this.#onOver?.();
  }
}
