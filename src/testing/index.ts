export { type AuthorizerEventInit, authorizerEvent } from "./authorizer-event.js";
export { dynamoDbEvent, kafkaEvent, kinesisEvent, sqsEvent } from "./batch-events.js";
export { type HttpEventInit, httpEvent } from "./http-event.js";
export { type InvokeOptions, invoke } from "./invoke.js";
export { type InvokeStreamingOptions, invokeStreaming } from "./invoke-streaming.js";
export { type ContextOptions, lambdaContext } from "./lambda-context.js";
export { eventBridgeEvent, s3Event, snsEvent } from "./notification-events.js";
export { readResponse, type TestResponse } from "./read-response.js";
export { type TestClient, type TestClientOptions, testClient } from "./test-client.js";
