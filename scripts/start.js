// Serves the shop on loopback until it is interrupted. PORT sets the port, by default 3000.

import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { serve } from "lambda-interceptors/server";
import { bundleFunction } from "./local/bundle.js";
import { deliverOrders } from "./local/event-source.js";
import { startOffline } from "./local/offline.js";
import { startServices } from "./local/services.js";

const services = await startServices();
const offline = await startOffline(services, { port: Number(process.env.PORT ?? 3000) });
process.on("exit", offline.stop);
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(0));
offline.child.on("exit", () => process.exit(1));
offline.child.stdout.pipe(process.stdout);
offline.child.stderr.pipe(process.stderr);

for (const [name, value] of Object.entries(services.env)) {
  if (value === undefined) delete process.env[name];
  else process.env[name] = value;
}
const { handler } = await import(pathToFileURL(await bundleFunction("export")));
const exporter = await serve(handler, { port: 0, timeoutMs: 120_000, functionName: "export" });

const auth = `-H 'Authorization: Bearer ${await services.tokenFor("ada")}'`;
console.log(`The shop is at ${offline.url}. Its data and this token last until you press Ctrl-C.

curl ${offline.url}/purchases -H 'Content-Type: application/json' -H 'Idempotency-Key: first' -d '{"item":"tea"}' ${auth}

curl ${offline.url}/orders ${auth}

curl ${exporter.url}/ ${auth}
`);

for (;;) {
  await deliverOrders(services.sqs, (event) => offline.invoke("fulfil", event)).catch(console.error);
  await sleep(250);
}
