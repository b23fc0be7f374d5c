// The least that does the same work, with no library but the schema's. It is a floor, and not code to copy.
import { createPublicKey, verify } from "node:crypto";
import { get } from "node:https";
import * as v from "valibot";
import { NewOrder, origins, priced, tokenRules } from "./order.js";

let keySet;

const fetchKeySet = () =>
  new Promise((resolve, reject) => {
    get(process.env.JWKS_URL, (answer) => {
      const chunks = [];
      answer.on("data", (chunk) => chunks.push(chunk)).on("end", () => resolve(JSON.parse(Buffer.concat(chunks))));
    }).on("error", reject);
  });

async function claimsOf(token) {
  const [header, payload, signature] = token.split(".").map((part) => Buffer.from(part, "base64url"));
  const [{ kid }, claims] = [JSON.parse(header), JSON.parse(payload)];
  keySet ??= await fetchKeySet();
  const key = createPublicKey({ key: keySet.keys.find((each) => each.kid === kid), format: "jwk" });
  const isSigned = verify("sha256", Buffer.from(token.slice(0, token.lastIndexOf("."))), key, signature);
  const isForUs = claims.iss === tokenRules.issuer && claims.aud === tokenRules.audience;
  return isSigned && isForUs && claims.exp > Date.now() / 1000 ? claims : undefined;
}

/** Function A, with whatever more is done to an order. */
export const makeHandler =
  (finish) =>
  async ({ headers, body }) => {
    function answer(statusCode, data) {
      process.stdout.write(`${JSON.stringify({ message: "Invocation handled", statusCode })}\n`);
      const allowed = origins.includes(headers.origin) && { "access-control-allow-origin": headers.origin };
      return { statusCode, headers: { "content-type": "application/json", ...allowed }, body: JSON.stringify(data) };
    }
    const user = await claimsOf(headers.authorization.replace(/^Bearer /, "")).catch(() => undefined);
    if (!user) return answer(401, {});
    const { success, output } = v.safeParse(NewOrder, JSON.parse(body));
    return success ? answer(200, await finish(priced(output, user.sub), headers)) : answer(422, {});
  };
