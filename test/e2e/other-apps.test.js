// The samples in docs/other-apps.md and the one for `sse`, served over a socket and called by each app's own client.
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { createTRPCClient, httpBatchLink } from "@trpc/client";
import { EventSource } from "eventsource";
import { OAuth2Server } from "oauth2-mock-server";
import { until } from "../support/chain.js";
import { root } from "../support/process.js";
import { importSample } from "../support/samples.js";
import { useServers } from "../support/served.js";

const start = useServers();
const provider = new OAuth2Server();
let asAda;

beforeAll(async () => {
  await provider.issuer.keys.generate("RS256");
  await provider.start(0, "127.0.0.1");
  provider.issuer.url = `http://127.0.0.1:${provider.address().port}`;
  process.env.ISSUER = provider.issuer.url;
  const scopesOrTransform = (_header, payload) => Object.assign(payload, { aud: "shop", sub: "ada" });
  asAda = { authorization: `Bearer ${await provider.issuer.buildToken({ scopesOrTransform })}` };
});
afterAll(() => provider.stop());

async function serveSample(text) {
  const { handler } = await importSample(text, join(root, "test/e2e/.build/other-apps"));
  return (await start(handler)).url;
}

test.each([
  ["Hono", "new Hono<"],
  ["Express", "serverlessHttp(app"],
])("%s gets the user, and is not reached without one", async (_, text) => {
  const url = await serveSample(text);
  expect(await (await fetch(`${url}/me`, { headers: asAda })).json()).toEqual({ id: "ada" });
  expect((await fetch(`${url}/me`)).status).toBe(401);
  expect((await fetch(`${url}/nothing`, { headers: asAda })).status).toBe(404);
});

test("tRPC answers a batch of its own client, and is not reached without a token", async () => {
  const url = `${await serveSample("fetchRequestHandler({")}/trpc`;
  const clientWith = (headers) => createTRPCClient({ links: [httpBatchLink({ url, headers })] });
  const { order } = clientWith(asAda);
  expect(await Promise.all([order.mutate("tea"), order.mutate("jam")])).toEqual([
    { item: "tea", for: "ada" },
    { item: "jam", for: "ada" },
  ]);
  await expect(order.mutate(7)).rejects.toMatchObject({ data: { httpStatus: 400 } });
  await expect(clientWith({}).order.mutate("tea")).rejects.toMatchObject({ meta: { response: { status: 401 } } });
});

test("an MCP server runs a tool for its own client, and is not reached without a token", async () => {
  const url = new URL("/mcp", await serveSample("new McpServer("));
  async function connect(headers) {
    const client = new Client({ name: "test", version: "1.0.0" });
    await client.connect(new StreamableHTTPClientTransport(url, { requestInit: { headers } }));
    return client;
  }
  const client = await connect(asAda);
  expect((await client.callTool({ name: "whoami" })).content).toEqual([{ type: "text", text: "ada" }]);
  await client.close();
  await expect(connect({})).rejects.toMatchObject({ code: 401 });
});

test("an EventSource reads compressed events, and resumes after the last one", async () => {
  const requests = [];
  async function recordingFetch(url, init) {
    const response = await fetch(url, init);
    requests.push({ lastId: init.headers["Last-Event-ID"], encoding: response.headers.get("content-encoding") });
    return response;
  }
  const source = new EventSource(`${await serveSample("sse(ticks(")}/ticks`, { fetch: recordingFetch });
  const counts = [];
  source.addEventListener("tick", ({ data }) => counts.push(JSON.parse(data).count));
  try {
    await until(() => counts.length >= 4);
  } finally {
    source.close();
  }
  expect(counts.slice(0, 4)).toEqual([1, 2, 3, 4]);
  expect(requests.slice(0, 2)).toEqual([
    { lastId: undefined, encoding: "gzip" },
    { lastId: "2", encoding: "gzip" },
  ]);
});
