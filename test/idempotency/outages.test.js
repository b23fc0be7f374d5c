// Each DynamoDB call is stalled, delayed or dropped by a proxy in front of dynalite.
import { randomUUID } from "node:crypto";
import { createServer, request as forward } from "node:http";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { withInterceptors } from "lambda-interceptors";
import { http } from "lambda-interceptors/http";
import { idempotent } from "lambda-interceptors/idempotency";
import { dynamoDbStore } from "lambda-interceptors/idempotency/dynamodb";
import { requestLog } from "lambda-interceptors/observability";
import { clientSettings } from "../../scripts/local/emulators.js";
import { listen } from "../../scripts/local/loopback.js";
import { sleep, throwing } from "../support/chain.js";
import { idempotencyTable } from "../support/dynalite.js";
import { send } from "../support/http.js";

const dynamo = idempotencyTable();

/** A proxy that spoils one call of an invocation, and the SDK's retries of it. */
async function startProxy() {
  const proxy = { spoil: undefined, passesFirst: 0 };
  const server = createServer(async (request, response) => {
    const spoil = proxy.passesFirst-- > 0 ? undefined : proxy.spoil;
    if (spoil === "stalled") return;
    if (spoil === "dropped") return request.socket.destroy();
    if (spoil === "delayed") await sleep(50);
    const upstream = forward(dynamo.url, { method: "POST", headers: request.headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(upstream);
  });
  return Object.assign(proxy, await listen(server));
}

const calls = {
  claim: { passesFirst: 0, healthy: 200, spoilt: { stalled: 504, dropped: 500 } },
  "the read after a refusal": { passesFirst: 1, isRepeat: true, healthy: 200, spoilt: { stalled: 504, dropped: 500 } },
  complete: { passesFirst: 1, healthy: 200 },
  release: { passesFirst: 1, fails: true, healthy: 500 },
};

describe.each(Object.entries(calls))("%s", (_, { passesFirst, isRepeat, fails, healthy, spoilt }) => {
  test.each(["stalled", "delayed", "dropped"])(
    "is %s: the caller is answered in time, with a log line",
    async (spoil) => {
      const proxy = await startProxy();
      // With one socket, a call that was not aborted would hold up every later one.
      const client = new DynamoDBClient({
        ...clientSettings(proxy.url),
        maxAttempts: 2,
        requestHandler: { httpAgent: { keepAlive: true, maxSockets: 1 } },
      });
      const errors = [];
      const handler = withInterceptors(fails ? throwing(new Error("boom")) : () => "paid", [
        requestLog({ write: (_level, message, { error }) => error && errors.push(message) }),
        http(),
        idempotent({ store: dynamoDbStore({ client, table: dynamo.table }), key: ({ state }) => state.request.path }),
      ]);
      const request = { path: `/${randomUUID()}` };
      try {
        if (isRepeat) await send(handler, request);
        Object.assign(proxy, { spoil, passesFirst });
        const { status } = await send(handler, request, { timeoutMs: spoil === "stalled" ? 2000 : 20_000 });
        expect(status).toBe(spoilt?.[spoil] ?? healthy);
        expect(errors.length).toBe(Number(!!fails) + Number(spoil !== "delayed"));

        proxy.spoil = undefined;
        errors.length = 0;
        expect([(await send(handler, { path: `/${randomUUID()}` })).status, errors.length]).toEqual([
          healthy,
          Number(!!fails),
        ]);
      } finally {
        await proxy.stop();
      }
    },
  );
});
