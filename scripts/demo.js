// Sends the example functions a few events through `serverless invoke local --trace`, and shows what each chain does.
import { deliverOrders } from "./local/event-source.js";
import { serverless } from "./local/serverless-cli.js";
import { startServices } from "./local/services.js";

/** Log lines are long, so only the closing one is shown, and in short. */
function shorten(line) {
  if (!line.startsWith("{")) return line;
  const { outcome, stoppedBy, error } = JSON.parse(line);
  return outcome ? `logged: ${outcome}${stoppedBy ? ` by ${stoppedBy}` : ""}${error ? `: ${error.message}` : ""}` : [];
}

const services = await startServices();

/** Invokes a function, prints what happens, and gives the body of its answer. */
async function show(title, name, flags) {
  const command = ["invoke", "local", "-f", name, "--trace", ...flags, ...services.flags];
  const { stdout, stderr } = await serverless(command, { env: services.env });
  const lines = [...stderr.trimEnd().split("\n").flatMap(shorten), ...stdout.trim().split("\n")];
  console.log(`\n${title}\n${lines.map((line) => `  ${line}`).join("\n")}`);
  return stdout;
}

function purchase(token, key) {
  const headers = ["--header", `Authorization: Bearer ${token}`, "--header", `Idempotency-Key: ${key}`];
  return ["--request", "POST /purchases", ...headers, "--data", '{"item":"tea","quantity":2}'];
}

try {
  await show("Guarded: hello gets a name", "hello", ["--data", '{"name":"Ada"}']);
  await show("Stopped: hello gets none, and still cleans up", "hello", ["--data", "{}"]);
  const token = await services.tokenFor("ada");
  await show("Accepted: a purchase", "purchase", purchase(token, "first"));
  await show("Replayed: the same Idempotency-Key again", "purchase", purchase(token, "first"));
  await show("Refused: a forged token", "purchase", purchase("forged", "second"));
  const withoutTable = [...purchase(token, "third"), "--env", "ORDERS_TABLE=missing"];
  await show("Failing: the orders table is missing", "purchase", withoutTable);
  await deliverOrders(services.sqs, async ({ Records }) => {
    const messages = Records.flatMap(({ body }) => ["--message", body]);
    return JSON.parse(await show("Queued: fulfil gets the one order", "fulfil", messages));
  });
  await show("Streamed: the export", "export", ["--request", "GET /", "--header", `Authorization: Bearer ${token}`]);
} finally {
  await services.stop();
}
