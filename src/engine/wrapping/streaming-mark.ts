/** What Lambda's runtime looks for on a handler. */
export const streamingMark: unique symbol = /* @__PURE__ */ Symbol.for("aws.lambda.runtime.handler.streaming");

/** Tells the runtime that a handler streams. Outside Lambda there is no `awslambda`, so the mark is set by hand. */
export function markAsStreaming<Handler extends object>(handler: Handler): Handler {
  const { awslambda } = globalThis as { awslambda?: { streamifyResponse?(handler: object): object } };
  const marked = awslambda?.streamifyResponse?.(handler) as Handler | undefined;
  return marked ?? Object.assign(handler, { [streamingMark]: "response" });
}

/** Whether a handler takes a response stream. */
export const isStreaming = (handler: object): boolean => streamingMark in handler;
