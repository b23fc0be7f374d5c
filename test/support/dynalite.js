import { once } from "node:events";
import { CreateTableCommand, DynamoDBClient } from "@aws-sdk/client-dynamodb";
import dynalite from "dynalite";

export const clientSettings = (endpoint = "http://127.0.0.1:9") => ({
  endpoint,
  region: "us-east-1",
  credentials: { accessKeyId: "dummy", secretAccessKey: "dummy" },
});

/** Runs dynalite with an idempotency table for this test file. The result is filled in before the first test. */
export function idempotencyTable() {
  const server = dynalite({ createTableMs: 0 });
  const access = { table: "idempotency" };
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    access.endpoint = `http://127.0.0.1:${server.address().port}`;
    access.client = new DynamoDBClient(clientSettings(access.endpoint));
    await access.client.send(
      new CreateTableCommand({
        TableName: access.table,
        BillingMode: "PAY_PER_REQUEST",
        KeySchema: [{ AttributeName: "id", KeyType: "HASH" }],
        AttributeDefinitions: [{ AttributeName: "id", AttributeType: "S" }],
      }),
    );
  });
  afterAll(() => {
    access.client.destroy();
    return new Promise((resolve) => server.close(resolve));
  });
  return access;
}
