import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Keeps every AWS client away from real accounts and from the instance metadata service. */
export const offlineEnvironment = {
  AWS_ACCESS_KEY_ID: "dummy",
  AWS_SECRET_ACCESS_KEY: "dummy",
  AWS_SESSION_TOKEN: undefined,
  AWS_PROFILE: undefined,
  AWS_REGION: "us-east-1",
  AWS_ENDPOINT_URL: "http://127.0.0.1:9",
  AWS_EC2_METADATA_DISABLED: "true",
  SLS_TELEMETRY_DISABLED: "1",
  SLS_NOTIFICATIONS_MODE: "off",
};

/** Starts the Serverless CLI. `printed()` gives its output so far. */
export function startServerless(parameters, { env, cwd = root, cli = `${root}node_modules/serverless` } = {}) {
  const child = spawn(process.execPath, [`${cli}/bin/serverless.js`, ...parameters], {
    cwd,
    env: { ...process.env, ...offlineEnvironment, NO_COLOR: "1", FORCE_COLOR: "0", ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const chunks = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      chunks[stream] += text;
    });
  }
  return { child, printed: () => chunks, ended: once(child, "close") };
}

/** Runs the Serverless CLI to its end. */
export async function serverless(parameters, options) {
  const { printed, ended } = startServerless(parameters, options);
  const [code] = await ended;
  return { code, ...printed() };
}

/** Runs `serverless invoke local`, and separates the function's log lines from its result. */
export async function invokeLocal(name, event, { flags = [], ...options } = {}) {
  const { stdout, stderr } = await serverless(
    ["invoke", "local", "-f", name, "--data", JSON.stringify(event), ...flags],
    options,
  );
  const start = stdout.search(/^\{$/m);
  if (start < 0) throw new Error(`serverless invoke local gave no result:\n${stdout}${stderr}`);
  return { logs: stdout.slice(0, start).split("\n").filter(Boolean), result: JSON.parse(stdout.slice(start)) };
}
