// Tells the writer of a test which member of an event keeps it from being a request.
import { interceptorError } from "../../engine/chain/errors.js";
import { foreignMemberOf } from "../../engine/outcome/http-shape.js";
import type { EventRequest } from "./request.js";

const notHttp = "expected an HTTP request event from API Gateway, a Function URL, ALB or VPC Lattice";
const smallest = '{"rawPath":"/","requestContext":{"http":{"method":"GET"}}}';

function whatIsWrong(event: unknown): string {
  if (typeof event !== "object" || event === null) return `it is ${event === null ? "null" : typeof event}`;
  const foreign = foreignMemberOf(event);
  if (foreign) return `it has ${foreign}, which no request has`;
  const isPayloadV2 = Object(event).version === "2.0" || typeof Object(event).rawPath === "string";
  return `its ${isPayloadV2 ? "requestContext.http.method" : "httpMethod"} is not a method such as "GET"`;
}

/** Throws unless an event has been read as a request, with text where a request has text. */
export function assertRequest(request: EventRequest | undefined, event: unknown): asserts request is EventRequest {
  if (!request) throw interceptorError("http", `${notHttp}, but ${whatIsWrong(event)}. The smallest is ${smallest}`);
  const { body, path } = request.sent;
  if (typeof (body ?? "") !== "string") {
    throw interceptorError(
      "http",
      "got an event whose body is not a string: write it as JSON text, or build the event with httpEvent or --request",
    );
  }
  if (typeof path !== "string") throw interceptorError("http", "got an event whose path or rawPath is not a string");
}
