// For each sort of handler and result, our runner must agree with AWS's own runtime client: 3 for Node.js 22, and 4 for 24.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { serverless } from "../../scripts/local/serverless-cli.js";
import { output, root, scratchFolder } from "../support/process.js";
import { useServices } from "../support/service.js";
import { startRuntime } from "./runtime-api.js";

const makeService = useServices();
const scratch = scratchFolder();
const ownClient = join(root, "test/e2e/node_modules/aws-lambda-ric");
const clients = { "nodejs22.x": join(scratch, "bin/index.mjs"), "nodejs24.x": join(ownClient, "index.mjs") };

// Client 3 takes the native part of client 4, which only speaks HTTP, so that nothing more has to be compiled.
beforeAll(async () => {
  await output("npm", ["pack", "--silent", "--prefer-offline", "aws-lambda-ric@3.3.0"], { cwd: scratch });
  await output("tar", ["-xzf", "aws-lambda-ric-3.3.0.tgz", "--strip-components=1"], { cwd: scratch });
  copyFileSync(join(ownClient, "rapid-client.node"), join(scratch, "dist/rapid-client.node"));
});

const exporting = (handler) => [`export const handler = ${handler};`];
const streaming = (body, kind = "async") =>
  exporting(`awslambda.streamifyResponse(${kind} (event, stream) => { ${body} })`);
const handlers = {
  "a promise": exporting('async () => "a"'),
  "a promise of nothing": exporting("async () => {}"),
  "a rejection": exporting('async () => { throw new Error("no"); }'),
  "a promise that never settles": exporting("() => new Promise(() => {})"),
  "a result that is no promise": exporting('() => "a"'),
  "a result that is no JSON": exporting("async () => 1n"),
  "an error that is returned": exporting('async () => new Error("no")'),
  "a callback": exporting('(event, context, done) => void setTimeout(done, 5, null, "a")'),
  "a callback with an error": exporting('(event, context, done) => done("no")'),
  "a callback that is not declared": exporting('(...all) => all[2](null, "a")'),
  "a callback while a timer is open": exporting(
    '(event, context, done) => { setInterval(() => {}, 99); done(null, "a"); }',
  ),
  "a callback that does not wait": exporting(
    '(event, context, done) => { context.callbackWaitsForEmptyEventLoop = false; setInterval(() => {}, 99); done(null, "a"); }',
  ),
  "context.succeed": exporting('(event, context) => context.succeed("a")'),
  "context.fail with nothing": exporting("(event, context) => context.fail()"),
  "a member of the default export": ['export default { handler: async () => "a" };'],
  "a member of an object": ['export const api = { run: async () => "a" };', "api.run"],
  "a stream": streaming('stream.write("a"); stream.end();'),
  "a stream with a head": streaming(
    'awslambda.HttpResponseStream.from(stream, { statusCode: 404 }).write("a"); stream.end();',
  ),
  "a stream with no promise, which ends later": streaming('stream.write("a"); setTimeout(() => stream.end(), 50);', ""),
  "a stream with no promise": streaming('stream.write("a"); stream.end();', ""),
};

async function underClient(runtime, cwd, handler) {
  const client = await startRuntime(cwd, "main", { _HANDLER: handler }, clients[runtime]);
  const timeout = new Promise((resolve) => setTimeout(resolve, 5000, { error: "timed out" }).unref());
  try {
    const { result, body, error } = await Promise.race([client.invoke({}).catch((exit) => ({ error: exit })), timeout]);
    return error ? "fails" : (body?.toString() ?? JSON.stringify(result));
  } finally {
    await client.stop();
  }
}

async function underOurRunner(cwd) {
  const { code, stdout } = await serverless(["invoke", "local", "-f", "main", "--message", "a"], { cwd });
  return code === 0 ? stdout.trim() || "null" : "fails";
}

function serviceWith(runtime, source, name = "handler") {
  const main = { handler: `src/main.${name}`, runtime, timeout: 2, events: [{ sns: "news" }] };
  return { ...makeService({ "src/main.mjs": source }, { main }), handler: main.handler };
}

describe.each(Object.keys(clients))("%s", (runtime) => {
  test.each(Object.keys(handlers))("%s", async (kind) => {
    const { cwd, handler } = serviceWith(runtime, ...handlers[kind]);
    const [ours, theirs] = await Promise.all([underOurRunner(cwd), underClient(runtime, cwd, handler)]);
    expect(ours).toBe(theirs);
  });
});

test("only client 3 finds a static method, which is why the plugin gives it an export of its own", async () => {
  const { cwd, handler } = serviceWith("nodejs24.x", 'export class Api { static run = async () => "a"; }', "Api.run");
  const theirs = await Promise.all(Object.keys(clients).map((runtime) => underClient(runtime, cwd, handler)));
  expect([...theirs, await underOurRunner(cwd)]).toEqual(['"a"', "fails", '"a"']);
});
