import type {
  APIGatewayRequestAuthorizerEvent,
  APIGatewayRequestAuthorizerEventV2,
  APIGatewayTokenAuthorizerEvent,
} from "aws-lambda";
import { interceptorError } from "../engine/chain/errors.js";
import type { AuthorizerView } from "../http/http-state.js";
import { EventRequest } from "../http/request/request.js";
import { payloadV1 } from "../http/sources/payload-v1.js";
import { payloadV2 } from "../http/sources/payload-v2.js";

/** Any event that `authorizer()` reads. A WebSocket API's and payload 1.0's are like REST's request. */
export type AuthorizerEvent =
  APIGatewayTokenAuthorizerEvent | APIGatewayRequestAuthorizerEvent | APIGatewayRequestAuthorizerEventV2;

/** What the gateway asks an authorizer. */
export interface Question {
  request: EventRequest;
  /** The ARN of the request. All that follows its method is the caller's own text. */
  arn: string;
  /** That ARN as far as its stage. */
  stageArn: string;
  /** An HTTP API's payload format. */
  version: string | undefined;
  view: AuthorizerView;
}

const arnSyntax = /^(arn:[\w-]+:execute-api:[^/*?]+\/[^/?]+)\/([^/]+)(.*)$/s;

/** Reads an authorizer's event, and refuses any other. */
export function readEvent(event: unknown): Question {
  const { type, version, methodArn, routeArn, authorizationToken } = Object(event);
  const [arn, stageArn, httpMethod, path] = arnSyntax.exec(routeArn ?? methodArn) ?? [];
  if (!arn || !stageArn || !["TOKEN", "REQUEST"].includes(type)) {
    throw interceptorError(
      "authorizer",
      "expected an authorizer event from API Gateway: behind the gateway, list http()",
    );
  }
  const isHandshake = httpMethod === "$connect";
  const view = { hasHeaders: type !== "TOKEN", isHandshake, routedPath: isHandshake ? undefined : path || "/" };
  if (version === "2.0") return { request: new EventRequest(event, payloadV2), arn, stageArn, version, view };
  // A token's event has no request, and that of a WebSocket's $connect has no method or path.
  const asRest =
    type === "TOKEN"
      ? { httpMethod, path: path || "/", headers: { authorization: authorizationToken } }
      : { httpMethod: "GET", ...(event as object) };
  return { request: new EventRequest(asRest, payloadV1), arn, stageArn, version, view };
}
