/** The ways in which AWS's sources spell an HTTP request. */
export type HttpShape = "payloadV1" | "payloadV2" | "alb" | "lattice";

type Unknown = { [key: string]: Unknown | undefined };

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";

/** The member by which an event that looks like a request is none, since it takes no proxy response. */
export function foreignMemberOf(value: unknown): string | undefined {
  const event = (value ?? {}) as Unknown;
  if (isText(event.methodArn)) return "methodArn";
  if (isText(event.routeArn)) return "routeArn";
  // A Bedrock agent's.
  if (isText(event.actionGroup)) return "actionGroup";
  return isText(event.requestContext?.connectionId) ? "requestContext.connectionId" : undefined;
}

/** The event's shape, if it is an HTTP request. The order matters, since the shapes overlap. */
export function httpShapeOf(value: unknown): HttpShape | undefined {
  if (foreignMemberOf(value)) return undefined;
  const event = (value ?? {}) as Unknown;
  const context = event.requestContext ?? {};
  if (isText(context.http?.method)) return "payloadV2";
  if (isText(event.httpMethod)) return context.elb && typeof context.elb === "object" ? "alb" : "payloadV1";
  return isText(event.method) && (context.serviceArn || event.raw_path) ? "lattice" : undefined;
}
