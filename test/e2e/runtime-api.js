import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { listen } from "../../scripts/local/loopback.js";

const client4 = fileURLToPath(new URL("node_modules/aws-lambda-ric/index.mjs", import.meta.url));

/** Reads what the runtime posted: a result, an error, or a stream with its prelude and trailers. */
function readPost(request, bytes, kind) {
  if (request.headers["lambda-runtime-function-response-mode"] !== "streaming") return { [kind]: JSON.parse(bytes) };
  const errorBody = request.trailers["lambda-runtime-function-error-body"];
  const end = request.headers["content-type"].includes("http-integration") ? bytes.indexOf(Buffer.alloc(8)) : -1;
  return {
    head: end < 0 ? undefined : JSON.parse(bytes.subarray(0, end)),
    body: bytes.subarray(end < 0 ? 0 : end + 8),
    error: errorBody && JSON.parse(Buffer.from(errorBody, "base64")),
  };
}

/** Runs a function from an unpacked zip under AWS's runtime client, against a Runtime API on loopback. */
export async function startRuntime(folder, name, env, client = client4) {
  const invocations = new Map();
  const queued = [];
  const polling = [];
  let printed = "";

  function handOut() {
    while (queued.length && polling.length) {
      const invocation = queued.shift();
      invocation.deadline = Date.now() + invocation.timeoutMs;
      const headers = {
        // The native client crashes on a reply without a type.
        "Content-Type": "application/json",
        "Lambda-Runtime-Aws-Request-Id": invocation.id,
        "Lambda-Runtime-Deadline-Ms": invocation.deadline,
        "Lambda-Runtime-Invoked-Function-Arn": `arn:aws:lambda:us-east-1:123456789012:function:${name}`,
        "Lambda-Runtime-Trace-Id": `Root=1-5759e988-${invocation.id.replaceAll("-", "").slice(0, 24)};Sampled=0`,
      };
      polling.shift().writeHead(200, headers).end(JSON.stringify(invocation.event));
    }
  }

  async function serve(request, response) {
    const [id, kind] = request.url.split("/").slice(-2);
    if (kind === "next") {
      polling.push(response);
      return handOut();
    }
    const invocation = invocations.get(id);
    const chunks = [];
    for await (const chunk of request) {
      chunks.push(chunk);
      if (invocation?.onChunk?.(chunk) === "hang up") {
        invocation.resolve({ id });
        return request.socket.destroy();
      }
    }
    response.writeHead(202, { "content-type": "application/json" }).end("{}");
    const leftMs = invocation?.deadline - Date.now();
    invocation?.resolve({
      id,
      leftMs,
      ...readPost(request, Buffer.concat(chunks), kind === "error" ? "error" : "result"),
    });
  }

  const api = await listen(
    createServer((request, response) => serve(request, response).catch((error) => response.destroy(error))),
  );
  // Client 3 takes the handler as an argument.
  const child = spawn(process.execPath, [client, ...(client === client4 ? [] : [env._HANDLER])], {
    cwd: folder,
    env: {
      AWS_LAMBDA_RUNTIME_API: new URL(api.url).host,
      LAMBDA_TASK_ROOT: folder,
      _HANDLER: `functions/${name}/index.handler`,
      AWS_LAMBDA_FUNCTION_NAME: name,
      AWS_LAMBDA_FUNCTION_VERSION: "$LATEST",
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "1024",
      AWS_LAMBDA_LOG_GROUP_NAME: name,
      AWS_LAMBDA_LOG_STREAM_NAME: name,
      AWS_LAMBDA_INITIALIZATION_TYPE: "on-demand",
      ...env,
    },
  });
  let logged = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    logged += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    printed += text;
  });
  const exited = once(child, "close");
  const lines = () =>
    logged
      .split("\n")
      .slice(0, -1)
      .filter((line) => line.startsWith("{"))
      .map((line) => JSON.parse(line));

  return {
    exited,
    /** `onChunk` sees a stream's pieces as they arrive, and may answer "hang up". */
    invoke: (event, { timeoutMs = 20_000, onChunk } = {}) =>
      new Promise((resolve, reject) => {
        const invocation = { id: randomUUID(), event, timeoutMs, onChunk, resolve };
        invocations.set(invocation.id, invocation);
        queued.push(invocation);
        handOut();
        exited.then((how) => reject(new Error(`The runtime exited with ${how}:\n${logged}${printed}`)));
      }),
    /** Waits for `count` lines of JSON that pass the test. */
    async logs(wanted, count = 1) {
      for (let waitedMs = 0; lines().filter(wanted).length < count; waitedMs += 10) {
        if (waitedMs > 10_000) throw new Error(`The line was not logged:\n${logged}${printed}`);
        await sleep(10);
      }
      return lines().filter(wanted);
    },
    /** Waits until the runtime asks for more work, which is when Lambda may freeze it. */
    async idle() {
      while (polling.length === 0) await sleep(1);
    },
    async stop() {
      child.kill("SIGKILL");
      await exited;
      await api.stop();
    },
  };
}
