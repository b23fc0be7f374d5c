// Sends the shop's functions a few events through `serverless invoke local`, and shows what each chain does.
import { httpEvent } from "lambda-interceptors/testing";
import { deliverOrders } from "./local/event-source.js";
import { invokeLocal } from "./local/serverless-cli.js";
import { startServices } from "./local/services.js";

const print = (label, text) => console.log(`  ${label.padEnd(16)} ${text}`);

function show(title, { logs, result }) {
  console.log(`\n${title}`);
  const hooks = new Map();
  for (const [, hook, name] of logs.filter((line) => line.startsWith("hook ")).map((line) => line.split(" "))) {
    hooks.set(hook, [...(hooks.get(hook) ?? []), name]);
  }
  for (const [hook, names] of hooks) print(hook, names.join(" > "));
  for (const { outcome, stoppedBy, error } of logs
    .filter((line) => line.includes('"outcome"'))
    .map((line) => JSON.parse(line))) {
    print("logged", `${outcome}${stoppedBy ? ` by ${stoppedBy}` : ""}${error ? `: ${error.message}` : ""}`);
  }
  // The CLI parses some JSON bodies before it prints them.
  const { statusCode, body } = result;
  print(
    "answer",
    statusCode ? `${statusCode} ${typeof body === "string" ? body : JSON.stringify(body)}` : JSON.stringify(result),
  );
  return result;
}

const services = await startServices();
try {
  const invoke = (name, event, more = []) =>
    invokeLocal(name, event, { env: { ...services.env, SHOW_HOOKS: "1" }, flags: [...services.flags, ...more] });
  const purchase = (token, key, more) => {
    const headers = { authorization: `Bearer ${token}`, "idempotency-key": key };
    return invoke("purchase", httpEvent({ path: "/purchases", headers, body: { item: "tea", quantity: 2 } }), more);
  };
  const token = await services.tokenFor("ada");

  show("Accepted: a purchase", await purchase(token, "first"));
  show("Replayed: the same Idempotency-Key again", await purchase(token, "first"));
  show("Refused: a forged token", await purchase("forged", "second"));
  show("Failing: the orders table is missing", await purchase(token, "third", ["--env", "ORDERS_TABLE=missing"]));
  await deliverOrders(services.sqs, async (event) =>
    show("Queued: fulfil gets the one order", await invoke("fulfil", event)),
  );
} finally {
  await services.stop();
}
