// How a streamed HTTP response travels from a handler to Lambda.

/** The type of a stream that starts with status, headers and cookies as JSON. */
export const preludeType = "application/vnd.awslambda.http-integration-response";

/** How many zero bytes follow that JSON. */
export const delimiterBytes = 8;

/** What a signal fires with when nobody is left to read the response. */
export function connectionClosed(cause?: Error): Error {
  const error = new Error("The connection closed before the response was complete", cause && { cause });
  return Object.assign(error, { name: "ConnectionClosedError" });
}
