/** The ways in which AWS's sources spell an HTTP request. */
export type HttpShape = "payloadV1" | "payloadV2" | "alb" | "lattice";

type Unknown = { [key: string]: Unknown | undefined };

/** The event's shape, if it is an HTTP request. The order matters, since the shapes overlap. */
export function httpShapeOf(value: unknown): HttpShape | undefined {
  const event = (value ?? {}) as Unknown;
  const context = event.requestContext ?? {};
  // Authorizer and WebSocket events look like requests, but do not take a proxy response.
  if (event.methodArn || event.routeArn || context.connectionId) return undefined;
  if (context.http?.method) return "payloadV2";
  if (event.httpMethod) return context.elb ? "alb" : "payloadV1";
  return event.method && (context.serviceArn || event.raw_path) ? "lattice" : undefined;
}
