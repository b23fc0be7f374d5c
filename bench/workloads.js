// What the contenders are asked, and what they must answer before they are timed.
import assert from "node:assert/strict";
import { httpEvent, readResponse, sqsEvent } from "../dist/esm/testing/index.js";

const origin = "https://shop.example";
const headers = {
  accept: "application/json",
  "accept-encoding": "gzip, deflate, br",
  "accept-language": "en-GB,en;q=0.9",
  host: "abcdef1234.execute-api.us-east-1.amazonaws.com",
  origin,
  "user-agent": "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0",
  "x-amzn-trace-id": "Root=1-5759e988-bd862e3fe1be46a994272793",
  "x-forwarded-for": "203.0.113.7",
  "x-forwarded-port": "443",
  "x-forwarded-proto": "https",
};

/** A browser's request through an HTTP API. */
export const request = (init) => httpEvent({ ...init, headers: { ...headers, ...init.headers } });

export const order = {
  event: request({ path: "/orders", body: { item: "tea", quantity: 2 } }),
  async check(call) {
    const [good, bad] = [
      readResponse(await call(this.event)),
      readResponse(await call(request({ path: "/orders", body: {} }))),
    ];
    assert.deepEqual([good.status, good.json(), bad.status], [200, { item: "tea", total: 900 }, 422]);
    assert.match(good.headers["content-type"], /^application\/json/);
    for (const response of [good, bad]) assert.equal(response.headers["access-control-allow-origin"], origin);
  },
};

export const hooks = {
  event: { calls: 0 },
  check: async (call) => assert.equal((await call({ calls: 0 })).calls, 10),
};

/** A request for the route in the middle of the table. */
export const routing = (routes) => ({
  event: request({ path: `/things${routes / 2}/42` }),
  async check(call) {
    assert.deepEqual(readResponse(await call(this.event)).json(), { n: routes / 2, id: "42" });
  },
});

export const batch = (records) => ({
  event: sqsEvent(Array.from({ length: records }, () => ({ body: { item: "tea", quantity: 2 } }))),
  async check(call) {
    assert.deepEqual(await call(this.event), { batchItemFailures: [] });
    assert.deepEqual(await call(sqsEvent([{ body: { item: "tea" } }, { body: {} }])), {
      batchItemFailures: [{ itemIdentifier: "message-1" }],
    });
  },
});
