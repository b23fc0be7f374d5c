// A token issuer, DynamoDB and Parameter Store, as one TLS server on loopback. It has a process of its own.
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";

const { keyFile, certificateFile, keySet, delayMs } = JSON.parse(process.argv[2]);
const answers = { "AmazonSSM.GetParameters": { Parameters: [{ Name: "/limit", Value: "50000" }] } };
let calls = [];

const server = createServer(
  { key: readFileSync(keyFile), cert: readFileSync(certificateFile) },
  (request, response) => {
    request.resume().on("end", async () => {
      const target = request.headers["x-amz-target"];
      calls.push(target?.split(".")[1] ?? "keys");
      if (delayMs > 0) await sleep(delayMs);
      response
        .setHeader("content-type", "application/json")
        .end(JSON.stringify(target ? (answers[target] ?? {}) : keySet));
    });
  },
);

server.listen(0, "127.0.0.1", () => process.send(server.address().port));
process.on("disconnect", () => process.exit(0));
process.on("message", () => {
  process.send(calls);
  calls = [];
});
