import { execFileSync, fork } from "node:child_process";
import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { offlineEnvironment } from "../../scripts/local/serverless-cli.js";
import { root } from "../bundle.js";

const pair = generateKeyPairSync("rsa", { modulusLength: 2048 });
const unsigned = [
  { alg: "RS256", kid: "a" },
  { iss: "i", aud: "a", sub: "ada", exp: 2 ** 32 },
]
  .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
  .join(".");

/** A token from the issuer `i` for the audience `a`, and the key that verifies it. */
export const token = `${unsigned}.${sign("sha256", Buffer.from(unsigned), pair.privateKey).toString("base64url")}`;
export const { publicKey } = pair;

function makeCertificate() {
  const folder = join(root, ".build/bench");
  const [keyFile, certificateFile] = [join(folder, "tls.key"), join(folder, "tls.crt")];
  const subject = ["-subj", "/CN=bench", "-addext", "subjectAltName=IP:127.0.0.1"];
  mkdirSync(folder, { recursive: true });
  execFileSync(
    "openssl",
    ["req", "-x509", "-newkey", "rsa:2048", "-nodes", ...subject, "-keyout", keyFile, "-out", certificateFile],
    { stdio: "ignore" },
  );
  return { keyFile, certificateFile };
}

/** Starts the services. `env` points a function at them, and `takeCalls` gives what they were asked since it was last called. */
export async function startServices(delayMs = 0) {
  const files = makeCertificate();
  const keySet = { keys: [{ ...publicKey.export({ format: "jwk" }), kid: "a" }] };
  const child = fork(join(root, "bench/services/server.js"), [JSON.stringify({ ...files, keySet, delayMs })]);
  const [port] = await once(child, "message");
  const url = `https://127.0.0.1:${port}`;
  return {
    env: {
      ...offlineEnvironment,
      AWS_ENDPOINT_URL: url,
      JWKS_URL: `${url}/keys`,
      NODE_EXTRA_CA_CERTS: files.certificateFile,
    },
    async takeCalls() {
      child.send("calls");
      return (await once(child, "message"))[0];
    },
    stop: () => child.disconnect(),
  };
}
