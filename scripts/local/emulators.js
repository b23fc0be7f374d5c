// Each emulator runs on loopback, and holds the resources of its kind that serverless.yml declares.
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { CreateTableCommand, DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { CreateQueueCommand, GetQueueAttributesCommand, SQSClient } from "@aws-sdk/client-sqs";
import dynalite from "dynalite";
import { buildApp } from "fauxqs";
import { listen } from "./loopback.js";

/** Settings for an AWS client that cannot reach an account. */
export const clientSettings = (endpoint = "http://127.0.0.1:9") => ({
  endpoint,
  region: "us-east-1",
  credentials: { accessKeyId: "dummy", secretAccessKey: "dummy" },
});

/** Starts dynalite with tables, given as their CloudFormation properties. */
export async function startDynamoDb(tables) {
  const server = await listen(dynalite({ createTableMs: 0 }));
  const client = new DynamoDBClient(clientSettings(server.url));
  for (const table of tables) await client.send(new CreateTableCommand(table));
  return { ...server, client };
}

/** Starts fauxqs with queues, given as properties by logical id, dead-letter queues first. `urls` is by logical id too. */
export async function startSqs(queues) {
  const app = buildApp({ logger: false });
  const url = await app.listen({ host: "127.0.0.1", port: 0 });
  const client = new SQSClient({ ...clientSettings(url), useQueueUrlAsEndpoint: false });
  const urls = {};
  for (const [id, { QueueName, VisibilityTimeout = 30, RedrivePolicy }] of Object.entries(queues)) {
    const Attributes = { VisibilityTimeout: `${VisibilityTimeout}` };
    if (RedrivePolicy) {
      const QueueUrl = urls[RedrivePolicy.deadLetterTargetArn["Fn::GetAtt"][0]];
      const target = await client.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ["QueueArn"] }));
      Attributes.RedrivePolicy = JSON.stringify({ ...RedrivePolicy, deadLetterTargetArn: target.Attributes.QueueArn });
    }
    urls[id] = (await client.send(new CreateQueueCommand({ QueueName, Attributes }))).QueueUrl;
  }
  return { url, urls, client, stop: () => app.close() };
}

/** Answers `GetParameters`, which is all that the shop asks of Parameter Store. */
export function startParameterStore(parameters) {
  const server = createServer(async (request, response) => {
    const { Names = [] } = await json(request).catch(() => ({}));
    response.end(JSON.stringify({ Parameters: parameters.filter(({ Name }) => Names.includes(Name)) }));
  });
  return listen(server);
}
