// Every function that a factory takes says what state it needs by an annotation, and a need that nobody provides is refused.
import { defineInterceptor, exceptionHandler, type Invocation, transaction, when } from "lambda-interceptors";
import { authorize, bearerAuth, conditional, http, router } from "lambda-interceptors/http";
import { jwtAuth } from "lambda-interceptors/http/jwt";
import { webhookSignature } from "lambda-interceptors/http/webhook";
import { idempotent, memoryStore } from "lambda-interceptors/idempotency";
import { requestLog, type ScopedLog } from "lambda-interceptors/observability";
import { pgTransaction } from "lambda-interceptors/pg";
import pg from "pg";

type Needing = Invocation<unknown, { shop: string }>;
const shop = defineInterceptor({ preHandle: ({ provide }) => provide({ shop: "north" }) });
const read = ({ state }: Needing) => state.shop;
const token = { issuer: "i", audience: "a", algorithms: ["HS256"] };

const needing = {
  verify: bearerAuth({ verify: (_token, invocation: Needing) => read(invocation) }),
  optionalVerify: bearerAuth({ verify: (_token, invocation: Needing) => read(invocation), optional: true }),
  user: jwtAuth({ ...token, key: "k", user: (_claims, invocation: Needing) => read(invocation) }),
  jwtKey: jwtAuth({ ...token, key: read }),
  secret: webhookSignature({ scheme: "github", secret: read }),
  predicate: authorize((invocation: Needing) => !!read(invocation)),
  etag: conditional({ etag: read }),
  lastModified: conditional({ lastModified: (invocation: Needing) => read(invocation).length }),
  key: idempotent({ store: memoryStore(), key: read }),
  fingerprint: idempotent({ store: memoryStore(), key: () => 1, fingerprint: read }),
  condition: when((invocation: Needing) => !!read(invocation), requestLog()),
  handle: exceptionHandler(RangeError, (_error, invocation: Needing) => read(invocation)),
  open: transaction((run, invocation: Needing) => run({ tx: read(invocation) })),
  pgOpen: pgTransaction(new pg.Pool(), (_client, run, invocation: Needing) => run({ tx: read(invocation) })),
};
const formatting = http({ formatProblem: (_problem, invocation: Needing) => read(invocation) });

router([http(), shop, needing.verify]);
// @ts-expect-error
router([http(), needing.verify]);
router([http(), shop, needing.optionalVerify]);
// @ts-expect-error
router([http(), needing.optionalVerify]);
router([http(), shop, needing.user]);
// @ts-expect-error
router([http(), needing.user]);
router([http(), shop, needing.jwtKey]);
// @ts-expect-error
router([http(), needing.jwtKey]);
router([http(), shop, needing.secret]);
// @ts-expect-error
router([http(), needing.secret]);
router([http(), shop, needing.predicate]);
// @ts-expect-error
router([http(), needing.predicate]);
router([http(), shop, needing.etag]);
// @ts-expect-error
router([http(), needing.etag]);
router([http(), shop, needing.lastModified]);
// @ts-expect-error
router([http(), needing.lastModified]);
router([http(), shop, needing.key]);
// @ts-expect-error
router([http(), needing.key]);
router([http(), shop, needing.fingerprint]);
// @ts-expect-error
router([http(), needing.fingerprint]);
router([http(), shop, needing.condition]);
// @ts-expect-error
router([http(), needing.condition]);
router([http(), shop, needing.handle]);
// @ts-expect-error
router([http(), needing.handle]);
router([http(), shop, needing.open]);
// @ts-expect-error
router([http(), needing.open]);
router([http(), shop, needing.pgOpen]);
// @ts-expect-error
router([http(), needing.pgOpen]);
router([shop, formatting]);
// @ts-expect-error
router([formatting, shop]);
router([http({ formatProblem: (_problem, { state }) => state.request.path })]);

// What a stand-in may leave out can still be called, with its own parameters.
const api = router([requestLog(), http()]).route("GET /", ({ state }) => {
  state.log.set({ id: 7 });
  // @ts-expect-error
  state.log.set("id", 7);
});
// @ts-expect-error
api.streamingHandler();
export const standIn: ScopedLog = { debug() {}, info() {}, warn() {}, error() {} };
