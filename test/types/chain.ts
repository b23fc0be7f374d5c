import type {
  APIGatewayProxyEventV2,
  APIGatewayProxyHandlerV2,
  Callback,
  Context,
  Handler,
  SQSBatchResponse,
  SQSEvent,
  SQSHandler,
} from "aws-lambda";
import {
  defineInterceptor,
  exceptionHandler,
  fromCallback,
  type HandlerInterceptor,
  type Interceptor,
  type Invocation,
  interceptorList,
  type Provided,
  type StateOf,
  when,
  withInterceptors,
} from "lambda-interceptors";
import { invoke } from "lambda-interceptors/testing";
import { typeOf } from "./expect.js";

declare const context: Context;
declare const flag: boolean;

const login = defineInterceptor({
  name: "login",
  async preHandle({ provide, respond }) {
    return flag ? provide({ user: { id: "u1" } }) : respond({ statusCode: 401 });
  },
  afterCompletion({ state }, error) {
    typeOf(state.user.id).is<string>();
    typeOf(error).is<Error | undefined>();
  },
});
const account = defineInterceptor({
  preHandle: ({ state, provide }: Invocation<unknown, { user: { id: string } }>) =>
    provide({ balance: state.user.id.length }),
});
const queueOnly = defineInterceptor({
  preHandle: ({ event, provide }: Invocation<SQSEvent>) => provide({ count: event.Records.length }),
  postHandle({ event }) {
    typeOf(event).is<SQSEvent>();
  },
});
class Clock implements Interceptor {
  preHandle({ provide }: Invocation) {
    return provide({ now: new Date() });
  }
}

// State is exactly what the list provides.
withInterceptors(
  (_event, _context, { state }) => {
    typeOf(state).is<{ user: { id: string }; balance: number; now: Date }>();
    // @ts-expect-error nobody provides it
    state.count;
  },
  [login, account, new Clock()],
);
withInterceptors((_event, _context, { state }) => typeOf<keyof typeof state>(null as never).is<never>(), []);

// A later key replaces an earlier one, unless it may be skipped.
const anonymous = defineInterceptor({ preHandle: ({ provide }) => provide({ user: null }) });
withInterceptors((_event, _context, { state }) => typeOf(state.user).is<null>(), [login, anonymous]);
withInterceptors(
  (_event, _context, { state }) => typeOf(state.user).is<{ id: string } | null>(),
  [login, when(() => flag, anonymous)],
);

// State that only some paths provide is not promised.
const sometimes = defineInterceptor({ preHandle: ({ provide }) => (flag ? provide({ maybe: 1 }) : true) });
// @ts-expect-error it may be missing
withInterceptors((_event, _context, { state }) => state.maybe.toFixed(), [sometimes]);

// Needs are checked against earlier interceptors only, in every hook, by type as well as by name.
// @ts-expect-error nobody provides user
withInterceptors(async () => 1, [account]);
// @ts-expect-error user comes too late
withInterceptors(async () => 1, [account, login]);
// @ts-expect-error user has another type
withInterceptors(async () => 1, [anonymous, account]);
// @ts-expect-error user may be missing
withInterceptors(async () => 1, [when(() => flag, login), account]);
// @ts-expect-error when() does not hide a need
withInterceptors(async () => 1, [when(() => flag, account)]);
const audit = { afterCompletion: ({ state }: Invocation<unknown, { user: { id: string } }>) => state.user.id };
withInterceptors(async () => 1, [login, audit]);
// @ts-expect-error a later hook's need counts too
withInterceptors(async () => 1, [audit]);
withInterceptors(async () => 1, [{ preHandle: (_: Invocation<unknown, { user?: unknown }>) => true }]);

// A named handler's own demands are checked.
const named = (_event: unknown, _context: Context, { state }: Invocation<unknown, StateOf<[typeof login]>>) =>
  state.user;
withInterceptors(named, [login]);
// @ts-expect-error nobody provides user
withInterceptors(named, [new Clock()]);

// The event comes from the interceptors, the handler or the declared type, and they must agree.
withInterceptors((event) => typeOf(event).is<SQSEvent>(), [login, queueOnly]);
withInterceptors((event) => typeOf(event).is<unknown>(), [login]);
withInterceptors((_event: SQSEvent, _context, { state }) => typeOf(state.count).is<number>(), [queueOnly]);
// @ts-expect-error the interceptor is for SQS
withInterceptors(async (_event: APIGatewayProxyEventV2) => 1, [queueOnly]);
export const declared: APIGatewayProxyHandlerV2 = withInterceptors(
  async (event) => ({ statusCode: 200, body: event.rawPath }),
  [login],
);

// State under when() is optional.
withInterceptors(
  (_event, _context, { state }) => typeOf(state.count).is<number | undefined>(),
  [when(({ event }) => event.Records.length > 0, queueOnly)],
);
// @ts-expect-error the predicate must give a boolean
when(() => "yes", login);

// The result is what can really leave.
const stringify = defineInterceptor({ postHandle: (_, result) => JSON.stringify(result) });
const fallback = defineInterceptor({ resolveError: () => (flag ? null : undefined) });
const envelope = defineInterceptor({ beforeSend: async (_, response) => ({ data: response }) });
typeOf(await withInterceptors(async () => 1, [new Clock(), anonymous])(0, context)).is<number>();
typeOf(await withInterceptors(async () => 1, [login])(0, context)).is<number | { statusCode: number }>();
typeOf(await withInterceptors(() => 1, [stringify, fallback])(0, context)).is<string | null>();
typeOf(await withInterceptors(() => 1, [when(() => flag, stringify)])(0, context)).is<string | number>();
typeOf(await withInterceptors(() => 1, [envelope, login, stringify])(0, context)).is<{ data: unknown }>();
// @ts-expect-error a 401 is no SQS response
export const wrongResult: SQSHandler = withInterceptors(async () => {}, [login]);

// Handlers declared with Lambda's own types go in, and come out as those types.
declare const apiHandler: APIGatewayProxyHandlerV2;
declare const queueHandler: SQSHandler;
export const api: APIGatewayProxyHandlerV2 = withInterceptors(apiHandler, [login]);
export const queue: SQSHandler = withInterceptors(queueHandler, [queueOnly]);
export const general: Handler<SQSEvent, SQSBatchResponse> = withInterceptors(
  async () => ({ batchItemFailures: [] }),
  [queueOnly],
);
// @ts-expect-error the interceptor is for SQS
withInterceptors(apiHandler, [queueOnly]);

// Callback-style handlers need fromCallback().
const legacy = (_event: SQSEvent, _context: Context, callback: Callback<number>) => callback(null, 1);
// @ts-expect-error nothing would call back
withInterceptors(legacy, []);
typeOf(await invoke(withInterceptors(fromCallback(legacy), [queueOnly]), { Records: [] })).is<number>();

// Bare inline objects are typed. The handler sees their state when the hook's parameter is annotated.
withInterceptors(async () => 1, [{ preHandle: (invocation) => invocation.coldStart || invocation.respond(0) }]);
withInterceptors(async (event: SQSEvent) => event.Records, [{ afterCompletion: (_, error) => error?.message }]);
withInterceptors(async (event) => event, [login, { afterCompletion: (_, error) => error?.message }]);
withInterceptors(
  (_event, _context, { state }) => typeOf(state).is<{ a: number; b: string }>(),
  [
    { preHandle: ({ provide }: Invocation) => provide({ a: 1 }) },
    defineInterceptor({ preHandle: ({ provide }) => provide({ b: "b" }) }),
  ],
);

withInterceptors(async (event: SQSEvent) => event.Records, [{ preHandle: ({ event }) => event.Records.length > 0 }]);

// A list that is not a tuple has no order: it works, but provides nothing and can meet no need.
const unordered = [login, queueOnly];
withInterceptors((_event: SQSEvent) => 1, unordered);
const dependent = [login, account];
// @ts-expect-error account may come first
withInterceptors(() => 1, dependent);

// `this` is the interceptor.
defineInterceptor({
  seen: 0,
  afterCompletion() {
    typeOf(this.seen).is<number>();
  },
});

// Mistakes.
// @ts-expect-error preHandle must return a boolean
withInterceptors(async () => 1, [{ preHandle() {} }]);
// @ts-expect-error preHandle must return a boolean
defineInterceptor({ preHandle: () => ({ statusCode: 401 }) });
// @ts-expect-error a factory that is not called
withInterceptors(async () => 1, [() => login]);
// @ts-expect-error a Middy middleware
withInterceptors(async () => 1, [{ before() {} }]);
// @ts-expect-error an unknown option
withInterceptors(async () => 1, [], { deadlineMs: 1 });

// Twenty interceptors, each needing the one before.
declare function link<From extends string, To extends string>(
  from: From,
  to: To,
): Interceptor<unknown, Record<From, number>, Record<To, number>>;
const first = defineInterceptor({ preHandle: ({ provide }) => provide({ a: 0 }) });
// biome-ignore format: a table reads better
const twenty = [
  first, link("a", "b"), link("b", "c"), link("c", "d"), link("d", "e"), link("e", "f"), link("f", "g"),
  link("g", "h"), link("h", "i"), link("i", "j"), link("j", "k"), link("k", "l"), link("l", "m"), link("m", "n"),
  link("n", "o"), link("o", "p"), link("p", "q"), link("q", "r"), link("r", "s"), link("s", "t"),
] as const;
typeOf(await withInterceptors((_e, _c, { state }) => state.a + state.k + state.t, twenty)(0, context)).is<number>();
// @ts-expect-error nobody provides z
withInterceptors(async () => 1, [...twenty, link("z", "u")]);

// State that only some paths provide is optional.
withInterceptors((_e, _c, { state }) => typeOf(state).is<{ maybe?: number }>(), [sometimes]);
class Guest implements HandlerInterceptor {
  async preHandle({ provide, respond, coldStart }: Invocation) {
    if (coldStart) return respond(503);
    if (flag) return true;
    return provide({ guest: "g" });
  }
}
withInterceptors((_e, _c, { state }) => typeOf(state.guest).is<string | undefined>(), [new Guest()]);
const more = defineInterceptor({ preHandle: ({ provide }) => (flag ? provide({ a: 1, b: 2 }) : provide({ a: 1 })) });
withInterceptors(
  (_e, _c, { state }) => typeOf([state.a, state.b] as const).is<readonly [number, number | undefined]>(),
  [more],
);
export const onlyTrue = ({ provide }: Invocation): true => provide({ a: 1 });
export function keptInVariable({ provide }: Invocation): Provided<{ a: number }> {
  const verdict: Provided<{ a: number }> = provide({ a: 1 });
  return verdict;
}
export const afterLoading = ({ provide }: Invocation): Promise<Provided<{ a: number }>> =>
  Promise.resolve(1).then((a) => provide({ a }));
export const lessThanGiven = ({ provide }: Invocation): Provided<{ a: number }> => provide({ a: 1, b: 2 });

// The false of respond(), and a plain false from resolveError, are no result.
const responding = defineInterceptor({
  postHandle: ({ respond }) => respond("post"),
  resolveError: (_, error) => error instanceof RangeError && new Date(),
});
typeOf(await withInterceptors(() => 1, [responding])(0, context)).is<string | Date>();

class OutOfStock extends Error {
  item = "tea";
}
const shared = interceptorList([login, account, exceptionHandler(OutOfStock, (error) => error.item)]);
typeOf(await withInterceptors((_e, _c, { state }) => state.balance, [...shared, new Clock()])(0, context)).is<
  number | string | { statusCode: number }
>();
const needsUser = exceptionHandler(Error, (_, { state }: Invocation<unknown, { user: object }>) => state.user);
// @ts-expect-error nobody provides user
withInterceptors(() => 1, [needsUser]);
