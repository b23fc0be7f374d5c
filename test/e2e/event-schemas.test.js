// Powertools' parser is an outside judge of the events that /testing and the flags build.
import * as parser from "@aws-lambda-powertools/parser/schemas";
import * as testing from "lambda-interceptors/testing";
import { serverless } from "../../scripts/local/serverless-cli.js";
import { useServices } from "../support/service.js";

const { authorizerEvent, httpEvent } = testing;
const schemas = { ...parser };
const faultsOf = (schema, event) =>
  schemas[`${schema}Schema`]
    .safeParse(JSON.parse(JSON.stringify(event)))
    .error?.issues.map(({ path }) => path.join(".")) ?? [];

const bySource = {
  rest: "APIGatewayProxyEvent",
  "http-api-v1": "APIGatewayProxyEvent",
  "http-api-v2": "APIGatewayProxyEventV2",
  "function-url": "LambdaFunctionUrl",
  alb: "Alb",
  "alb-multi": "AlbMultiValueHeaders",
  "lattice-v1": "VpcLattice",
};
const full = { path: "/a%20b/7?q=1&q=2", headers: { "X-A": ["1", "2"] }, cookies: { a: "1" } };

describe("/testing", () => {
  test.each(Object.entries(bySource))("a request from %s", (source, schema) => {
    for (const init of [{}, { ...full, body: { a: 1 } }])
      expect(faultsOf(schema, httpEvent({ source, ...init }))).toEqual([]);
  });

  test("a request from lattice-v2, whose lists of values AWS documents and the parser takes for strings", () => {
    const faults = faultsOf("VpcLatticeV2", httpEvent({ source: "lattice-v2", ...full }));
    expect(faults.filter((path) => !/^(headers|queryStringParameters)\./.test(path))).toEqual([]);
  });

  const callers = [
    { claims: { sub: "a" } },
    { jwt: { claims: {} } },
    { lambda: { a: "1" } },
    { principalId: "a" },
    { iam: { userArn: "a" } },
  ];
  test.each(["rest", "http-api-v1", "http-api-v2"])("what an authorizer passes on to %s", (source) => {
    for (const authorizer of callers) expect(faultsOf(bySource[source], httpEvent({ source, authorizer }))).toEqual([]);
  });

  test.each([
    ["rest-token", "APIGatewayTokenAuthorizerEvent"],
    ["rest", "APIGatewayRequestAuthorizerEvent"],
    ["http-api-v1", "APIGatewayRequestAuthorizerEvent"],
    ["http-api-v2", "APIGatewayRequestAuthorizerEventV2"],
  ])("an authorizer's event from %s", (source, schema) => {
    for (const init of [{}, full]) expect(faultsOf(schema, authorizerEvent({ source, ...init }))).toEqual([]);
  });

  const message = { body: "a", attributes: { a: "1" } };
  test.each([
    ["Sqs", testing.sqsEvent([message])],
    ["Sqs", testing.sqsEvent([message], { fifo: true })],
    ["Sns", testing.snsEvent([message])],
    ["KinesisDataStream", testing.kinesisEvent([message])],
    [
      "DynamoDBStream",
      testing.dynamoDbEvent([{ keys: { id: "1" }, newImage: { id: "1" } }, { oldImage: { id: "1" } }]),
    ],
    ["KafkaMskEvent", testing.kafkaEvent([{ body: "a", key: "a", headers: { a: "1" } }])],
    ["S3", testing.s3Event([{ key: "a b" }])],
    ["EventBridge", testing.eventBridgeEvent({ detail: {} })],
  ])("%s", (schema, event) => expect(faultsOf(schema, event)).toEqual([]));
});

describe("the flags", () => {
  const arn = (service, rest) => `arn:aws:${service}:us-east-1:123456789012:${rest}`;
  const request = ["--request", "POST /orders/7", "--data", "{}"];
  const message = ["--message", '{"id":"7"}'];
  const listenerArn = arn("elasticloadbalancing", "listener/app/shop/50dc6c495c0c9188/f2f7dc8efc522ab2");
  const kafka = {
    topic: "a",
    bootstrapServers: ["a:9092"],
    accessConfigurations: { saslPlainAuth: arn("secretsmanager", "secret:a") },
  };
  const cases = [
    ["APIGatewayProxyEvent", request, { http: "POST /orders/{id}" }],
    ["APIGatewayProxyEventV2", request, { httpApi: "POST /orders/{id}" }],
    ["Alb", request, { alb: { listenerArn, priority: 1, conditions: { path: "/*" } } }],
    ["LambdaFunctionUrl", request, undefined],
    ["Sqs", message, { sqs: arn("sqs", "a.fifo") }],
    ["Sns", message, { sns: "a" }],
    ["KinesisDataStream", message, { stream: arn("kinesis", "stream/a") }],
    ["DynamoDBStream", message, { stream: arn("dynamodb", "table/a/stream/1") }],
    ["KafkaMskEvent", message, { msk: { arn: arn("kafka", "cluster/a/1"), topic: "a" } }],
    ["KafkaSelfManagedEvent", message, { kafka }],
    ["S3", message, { s3: "photos" }],
    ["EventBridge", message, { schedule: "rate(1 hour)" }],
    ["EventBridge", message, { eventBridge: { pattern: { source: ["a"] } } }],
  ];
  const makeService = useServices();
  const echo = {
    "src/main.mjs": "export const handler = async (event) => ({ statusCode: 200, body: JSON.stringify(event) });",
  };

  test.concurrent.each(cases)("%s", async (schema, flags, event) => {
    const { cwd } = makeService(echo, { main: event ? { events: [event] } : { url: true } });
    const printed = JSON.parse((await serverless(["invoke", "local", "-f", "main", ...flags], { cwd })).stdout);
    expect(faultsOf(schema, flags === request ? printed : JSON.parse(printed.body))).toEqual([]);
  });
});
