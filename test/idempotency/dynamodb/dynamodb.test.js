import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  ConditionalCheckFailedException,
  DynamoDBClient,
  GetItemCommand,
  ProvisionedThroughputExceededException,
  PutItemCommand,
} from "@aws-sdk/client-dynamodb";
import { jest } from "@jest/globals";
import { mockClient } from "aws-sdk-client-mock";
import { withInterceptors } from "lambda-interceptors";
import { idempotent } from "lambda-interceptors/idempotency";
import { dynamoDbStore } from "lambda-interceptors/idempotency/dynamodb";
import { invoke } from "lambda-interceptors/testing";
import { clientSettings } from "../../../scripts/local/emulators.js";
import { never, sleep } from "../../support/chain.js";
import { idempotencyTable } from "../../support/dynalite.js";
import { inFreshProcess, root } from "../../support/process.js";

const dynamo = idempotencyTable();
const call = (client, handler, event) => {
  const store = dynamoDbStore({ client, table: dynamo.table });
  return invoke(
    withInterceptors(handler, [
      idempotent({ store, key: ({ event }) => event.id, fingerprint: ({ event }) => event.body }),
    ]),
    event,
  );
};

describe("against a mock", () => {
  const client = new DynamoDBClient(clientSettings());
  const mock = mockClient(client);
  const refusal = (Item) => new ConditionalCheckFailedException({ message: "refused", $metadata: {}, Item });
  beforeEach(() => mock.reset());

  test("throttling keeps the handler from running", async () => {
    mock
      .on(PutItemCommand)
      .rejects(new ProvisionedThroughputExceededException({ message: "slow down", $metadata: {} }));
    await expect(call(client, never, { id: 1 })).rejects.toThrow("slow down");
  });

  test("a retry after a lost reply knows its own write", async () => {
    mock
      .on(PutItemCommand)
      .callsFakeOnce(({ Item }) => Promise.reject(refusal(Item)))
      .resolves({});
    expect(await call(client, () => "ran", { id: 1 })).toBe("ran");
    expect(mock.commandCalls(PutItemCommand).map(({ args }) => args[0].input.Item.status.S)).toEqual([
      "in-progress",
      "completed",
    ]);
  });

  test("the old item that comes with a refusal saves a read", async () => {
    const old = {
      version: { N: "1" },
      status: { S: "completed" },
      owner: { S: "other" },
      result: { S: '{"value":"first"}' },
    };
    mock.on(PutItemCommand, { ReturnValuesOnConditionCheckFailure: "ALL_OLD" }).rejects(refusal(old));
    expect(await call(client, never, { id: 1 })).toBe("first");
    expect(mock.calls()).toHaveLength(1);
  });

  test("a key that is released between the refusal and the read is claimed again", async () => {
    mock.on(PutItemCommand).rejectsOnce(refusal()).resolves({});
    mock.on(GetItemCommand, { ConsistentRead: true }).resolves({});
    expect(await call(client, () => "ran", { id: 1 })).toBe("ran");
  });
});

describe("format 1", () => {
  // The hashes are of `["ada","k1"]` and `{"a":1,"b":[true]}`. Stored records depend on these: never change them.
  const event = { id: ["ada", "k1"], body: { b: [true], a: 1 } };
  const item = {
    id: { S: "test-function#eb70873fac1c23cf0e74af27e4d77b3854883cfabd3bc616cf6877f0f7927059" },
    version: { N: "1" },
    status: { S: "completed" },
    owner: { S: "an-owner" },
    expiresAt: { N: "4102444800500" },
    ttl: { N: "4102444801" },
    fingerprint: { S: "90eddf64b875cb5fa184bb12503cc7309b6ce21b175521a80bd8d83082bae604" },
    result: { S: '{"value":{"$$ref":1,"file":{"$buffer":"/wA="}}}' },
  };
  const answer = { $ref: 1, file: Buffer.from([255, 0]) };

  test("is what is written", async () => {
    const client = new DynamoDBClient(clientSettings());
    const mock = mockClient(client).resolves({});
    jest.spyOn(Date, "now").mockReturnValue(4102444800500 - 3_600_000);
    await call(client, () => answer, event);
    expect(mock.call(1).args[0].input.Item).toEqual({ ...item, owner: { S: expect.any(String) } });
  });

  test("is read", async () => {
    await dynamo.client.send(new PutItemCommand({ TableName: dynamo.table, Item: item }));
    expect(await call(dynamo.client, never, event)).toEqual(JSON.parse(JSON.stringify(answer)));
  });
});

describe("across processes", () => {
  const program = (handler, main) => `
    import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
    import { withInterceptors } from "lambda-interceptors";
    import { idempotent } from "lambda-interceptors/idempotency";
    import { dynamoDbStore } from "lambda-interceptors/idempotency/dynamodb";
    import { invoke } from "lambda-interceptors/testing";
    const client = new DynamoDBClient(${JSON.stringify(clientSettings(dynamo.url))});
    const store = dynamoDbStore({ client, table: "${dynamo.table}" });
    const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    let runs = 0;
    const handler = withInterceptors(${handler}, [idempotent({ store, key: ({ event }) => event.id })]);
    ${main}`;

  test("200 racing duplicates run the handler once", async () => {
    const racer = program(
      "async () => { runs++; await sleep(200); return process.pid; }",
      `await sleep(${Date.now() + 3000} - Date.now());
      const race = () => invoke(handler, { id: "race" }, { timeoutMs: 50000 }).catch((error) => error.reason);
      const answers = await Promise.all(Array.from({ length: 50 }, race));
      console.log(JSON.stringify({ runs, answers, pid: process.pid }));`,
    );
    const results = await Promise.all([1, 2, 3, 4].map(() => inFreshProcess(racer)));
    expect(results.map(({ runs }) => runs).sort()).toEqual([0, 0, 0, 1]);
    const answers = results.flatMap((result) => result.answers);
    expect(answers).toHaveLength(200);
    expect(new Set(answers)).toEqual(new Set([results.find(({ runs }) => runs).pid, "in-progress"]));
  });

  test("after a process is killed mid-handler, a retry succeeds once the hold ends", async () => {
    const doomed = program(
      '() => { console.log("started"); return sleep(60000); }',
      'await invoke(handler, { id: "crash" }, { timeoutMs: 4000 });',
    );
    const child = spawn(process.execPath, ["--input-type=module", "-e", doomed], { cwd: root });
    await once(child.stdout, "data");
    child.kill("SIGKILL");
    await once(child, "exit");
    await expect(call(dynamo.client, never, { id: "crash" })).rejects.toMatchObject({ reason: "in-progress" });
    await sleep(4000);
    expect(await call(dynamo.client, () => "retried", { id: "crash" })).toBe("retried");
  });
});
