// jwtAuth's verdict on generated tokens, beside jose's.
import { constants, createHmac, createSecretKey, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { jest } from "@jest/globals";
import fc from "fast-check";
import { createLocalJWKSet, jwtVerify } from "jose";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { silence } from "../../support/chain.js";
import { behindHttp, send } from "../../support/http.js";
import { startIssuer } from "../../support/issuer.js";

const now = 1_800_000_000;
const tolerance = 10;
const issuer = await startIssuer();
afterAll(() => issuer.stop());
beforeEach(() => {
  silence();
  jest.spyOn(Date, "now").mockReturnValue(now * 1000);
});

const secretPair = () => {
  const key = createSecretKey(randomBytes(64));
  return { publicKey: key, privateKey: key };
};
const twice = (make) => [make(), make()];
/** For each kind of key, the issuer's and a stranger's. */
const pairs = {
  secret: twice(secretPair),
  rsa: twice(() => generateKeyPairSync("rsa", { modulusLength: 2048 })),
  "P-256": twice(() => generateKeyPairSync("ec", { namedCurve: "P-256" })),
  "P-384": twice(() => generateKeyPairSync("ec", { namedCurve: "P-384" })),
  "P-521": twice(() => generateKeyPairSync("ec", { namedCurve: "P-521" })),
  ed25519: twice(() => generateKeyPairSync("ed25519")),
};
const kinds = {
  ...Object.fromEntries(
    [256, 384, 512].flatMap((bits) => [
      [`HS${bits}`, "secret"],
      [`RS${bits}`, "rsa"],
      [`PS${bits}`, "rsa"],
    ]),
  ),
  ES256: "P-256",
  ES384: "P-384",
  ES512: "P-521",
  EdDSA: "ed25519",
  Ed25519: "ed25519",
};
const algorithms = Object.keys(kinds);
const publicAlgorithms = algorithms.filter((name) => kinds[name] !== "secret");
const keySet = {
  keys: Object.entries(pairs)
    .filter(([kind]) => kind !== "secret")
    .flatMap(([kind, [{ publicKey }]]) => {
      const jwk = publicKey.export({ format: "jwk" });
      return [
        { ...jwk, kid: kind },
        { ...jwk, kid: `${kind} for encryption`, use: "enc" },
        { ...jwk, kid: `${kind} for RS256`, alg: "RS256" },
      ];
    }),
};
issuer.keys = (response) => response.end(JSON.stringify(keySet));

/** Signs with the hash and padding of an algorithm, whether or not the key is of that algorithm's kind. */
function signatureOf(input, algorithm, key) {
  const bits = algorithm.startsWith("Ed") ? 256 : Number(algorithm.slice(2));
  if (key.type === "secret") return createHmac(`sha${bits}`, key).update(input).digest();
  const isPss = algorithm.startsWith("PS") && key.asymmetricKeyType === "rsa";
  const padding = isPss && { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: bits / 8 };
  const hash = key.asymmetricKeyType === "ed25519" ? null : `sha${bits}`;
  return sign(hash, Buffer.from(input), { key, dsaEncoding: "ieee-p1363", ...padding });
}

const mostly = (usual, ...odd) => fc.oneof({ weight: 9, arbitrary: fc.constant(usual) }, fc.constantFrom(...odd));
const oddTimes = [
  undefined,
  null,
  0,
  "tomorrow",
  "HUGE",
  "-HUGE",
  now + 0.5,
  now - tolerance,
  now - tolerance + 1,
  now + tolerance,
  now + tolerance + 1,
];
const encode = (text) => Buffer.from(text).toString("base64url");
const replacing = (index, change) => (parts) => parts.with(index, change(parts[index]));

const tokens = fc.record({
  algorithm: fc.constantFrom(...algorithms),
  signedWith: mostly("its key", "a stranger's key", ...Object.keys(pairs)),
  keyId: mostly(
    (kind) => kind,
    () => undefined,
    () => "unknown",
    () => 7,
    (kind) => `${kind} for encryption`,
    (kind) => `${kind} for RS256`,
  ),
  header: mostly(
    {},
    ...[
      { alg: "none" },
      { alg: undefined },
      { alg: 1 },
      { alg: "HS256" },
      { typ: "at+jwt" },
      { b64: false },
      { crit: [] },
      { crit: "b64" },
    ],
    ...[{ crit: ["exp"], exp: 1 }, { crit: ["b64"] }, { crit: ["b64"], b64: true }],
  ),
  claims: fc.record({
    iss: mostly("us", "them", undefined, ["us"], 1),
    aud: mostly("shop", "other", undefined, null, [], ["other", "shop"], [1, "shop"], [["shop"]], "workshop"),
    sub: mostly("ada", undefined, "", 7),
    exp: mostly(now + 60, ...oddTimes),
    nbf: mostly(undefined, ...oddTimes),
    iat: mostly(now, ...oddTimes),
    scope: mostly("read", ["read"], null),
    jti: mostly("id", 7),
  }),
  payloadText: mostly(
    (text) => text,
    () => "[]",
    () => "text",
    (text) => `\ufeff${text}`,
    (text) => Buffer.from(text.replace("ada", "\xff"), "latin1"),
  ),
  alter: mostly(
    (parts) => parts,
    (parts) => parts.slice(0, 2),
    (parts) => [...parts, ""],
    replacing(0, (part) => part.slice(1)),
    replacing(1, () => encode('{"iss":"us","aud":"shop","sub":"eve","exp":9999999999}')),
    replacing(2, () => ""),
    replacing(2, (part) => part.slice(4)),
    replacing(2, (part) => `${part}*`),
    replacing(2, (part) => part.padEnd(Math.ceil(part.length / 4) * 4, "=")),
    replacing(2, (part) => (part[0] === "A" ? "B" : "A") + part.slice(1)),
  ),
});

function write({ algorithm, signedWith, keyId, header, claims, payloadText, alter }) {
  const kind = kinds[algorithm];
  const { privateKey } = pairs[signedWith]?.[0] ?? pairs[kind][signedWith === "its key" ? 0 : 1];
  const payload = payloadText(JSON.stringify(claims).replace(/"(-?)HUGE"/g, "$11e400"));
  const parts = [encode(JSON.stringify({ alg: algorithm, kid: keyId(kind), ...header })), encode(payload)];
  return alter([...parts, encode(signatureOf(parts.join("."), algorithm, privateKey))]).join(".");
}

const badClaim = (claim) => `The token's ${claim} claim is missing or not accepted`;
const badSignature = "The token's signature is not from a known key";
const details = {
  ERR_JWT_EXPIRED: "The token has expired",
  ERR_JOSE_ALG_NOT_ALLOWED: "The token's algorithm is not accepted",
  ERR_JWS_SIGNATURE_VERIFICATION_FAILED: badSignature,
  ERR_JWKS_NO_MATCHING_KEY: badSignature,
};

/** jose's verdict in our words, with the two rules that we add: a subject, and times that are finite. */
async function verdictOfJose(token, key, allowed) {
  try {
    const rules = {
      issuer: "us",
      audience: "shop",
      algorithms: allowed,
      clockTolerance: tolerance,
      currentDate: new Date(now * 1000),
    };
    const { sub, exp, nbf = 0, iat = 0 } = (await jwtVerify(token, key, rules)).payload;
    if (typeof sub !== "string" || !sub) return badClaim("sub");
    const endless = Object.entries({ exp, nbf, iat }).find(([, time]) => !Number.isFinite(time));
    return endless ? badClaim(endless[0]) : "accepted";
  } catch (error) {
    if (error.code === "ERR_JWKS_MULTIPLE_MATCHING_KEYS") {
      // These are all the same key, under several ids.
      for await (const each of error) return verdictOfJose(token, each, allowed);
    }
    if (error.code === "ERR_JWT_CLAIM_VALIDATION_FAILED") return badClaim(error.claim);
    if (!/^ERR_(JW|JOSE)/.test(error.code)) throw error;
    return details[error.code] ?? "The token is not a signed JWT";
  }
}

const guarded = (options) =>
  behindHttp(() => ({ detail: "accepted" }), [jwtAuth({ issuer: "us", audience: "shop", ...options })]);
const remote = guarded({ algorithms: publicAlgorithms, jwksUrl: `${issuer.name}keys` });

test.each([
  [
    "a fixed key",
    (algorithm) => {
      const [{ publicKey: key }] = pairs[kinds[algorithm]];
      return { handler: guarded({ algorithms: [algorithm], key }), key, allowed: [algorithm] };
    },
    algorithms,
  ],
  [
    "a key set",
    () => ({ handler: remote, key: createLocalJWKSet(keySet), allowed: publicAlgorithms }),
    publicAlgorithms,
  ],
])("with %s, every verdict and its reason are jose's", async (_, setUp, expectedAlgorithms) => {
  const accepted = new Set();
  const verdicts = new Set();
  const property = fc.asyncProperty(tokens, async (drawn) => {
    const { handler, key, allowed } = setUp(drawn.algorithm);
    const token = write(drawn);
    const { detail } = (await send(handler, { headers: { authorization: `Bearer ${token}` } })).json();
    expect(detail).toBe(await verdictOfJose(token, key, allowed));
    verdicts.add(detail);
    if (detail === "accepted") accepted.add(drawn.algorithm);
  });
  await fc.assert(property, { seed: 1, numRuns: 1200 });
  expect([...accepted].sort()).toEqual(expectedAlgorithms.toSorted());
  const reasons = [...Object.values(details), ...["iss", "aud", "sub", "exp", "nbf", "iat"].map(badClaim)];
  expect([...verdicts]).toEqual(expect.arrayContaining(reasons));
});
