import type { Context } from "aws-lambda";
import type { Interceptor } from "../../engine/chain/interceptor.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import type { Ordered, OrderedCheaply } from "../../engine/wrapping/list-order.js";
import type { ResultAllowed, ResultOf } from "../../engine/wrapping/list-result.js";
import type { EventOf, InterceptorList, StateOf, UnlessInline } from "../../engine/wrapping/list-state.js";
import type { AlwaysThere } from "../../utils/always-there.js";
import type { Awaitable } from "../../utils/awaitable.js";
import type { ResponseStream } from "../streaming/sink.js";
import type { ParamsOf } from "./pattern.js";

/** A method and a pattern, as API Gateway spells a route. */
export type RouteKey =
  `${"GET" | "HEAD" | "POST" | "PUT" | "PATCH" | "DELETE" | "OPTIONS" | "ANY"} /${string}` | "$default";

/** Marks state that comes from a route's place and not from an annotation. */
export interface Guessed {
  readonly "~guessed": true;
}

/** For the compiler only: through this a factory in a route's list learns the state that the route starts with. */
export interface StateHint<State> {
  "~state"?(state: State): void;
}

/** The state with which a route's own list starts. The shared list is read once, whatever the pattern. */
type StartState<Shared, Text extends string> = "params" extends keyof StateOf<Shared>
  ? StateOf<Shared, { params: ParamsOf<Text> }>
  : StateOf<Shared> & { params: ParamsOf<Text> };

type Literal = "" | 0 | true | { [key: string]: Literal };

/**
 * Stops the compiler from widening `status: "placed"` to `string` while it is still reading the list. Once the list is known
 * this is `never`, so that it takes no part in an error message.
 */
type KeepingLiterals<List> = [List] extends [never] ? Awaitable<{ [key: string]: Literal }> : never;

/** The user may yet come from the route's own list. */
type WithSomeUser<State> = State & Guessed & ("user" extends keyof State ? unknown : { user: Record<string, unknown> });

type AnnotateSentence = "To see the state of its own list, annotate the hook's parameter";

/**
 * The first member types inline hooks. The second lets any object in, so that `Ordered` can say what is wrong.
 * The record has no keys, and its sentence shows in the error when such a hook reads what its own list provides.
 */
type ListFor<Event, State> = readonly (
  | (Interceptor<Event, Record<never, AnnotateSentence> & State> & StateHint<WithSomeUser<State>>)
  | object
)[];

/** A router's list and prefix. A stand-in that has no mark is read by its members. */
type PartsOf<R> = R extends { "~parts"?: infer Parts; handler: unknown }
  ? "~parts" extends keyof R
    ? Extract<Parts, { shared: unknown }>
    : R extends Router<infer Shared, infer Prefix, infer _Grouped>
      ? { shared: Shared; prefix: Prefix }
      : undefined
  : undefined;

/**
 * What the handler of a route gets, for a handler that is written in another file.
 *
 * @example
 * export const findOrder = ({ state }: RouteInvocation<typeof orders, "GET /{id}">) => store.find(state.params.id);
 */
export type RouteInvocation<R, Key extends string = "", List = []> =
  PartsOf<R> extends { shared: infer Shared; prefix: infer Prefix extends string }
    ? Invocation<EventOf<Shared>, StateOf<List, StartState<Shared, `${Prefix}${Key}`>>>
    : never;

/** Adds a route for an ordinary Lambda handler: its pattern, the handler, and interceptors after the shared ones. */
type AddRoute<Shared extends InterceptorList, Prefix extends string, Grouped> = <
  Text extends string,
  const List extends InterceptorList = [],
  Event extends EventOf<Shared> = EventOf<Shared>,
>(
  pattern: Text,
  handler: (
    event: Event,
    context: Context,
    invocation: NoInfer<Invocation<Event, StateOf<List, StartState<Shared, `${Prefix}${Text}`>>>>,
  ) => NoInfer<ResultAllowed<Grouped | List[number]>> | KeepingLiterals<List>,
  interceptors?:
    | (List & NoInfer<Ordered<List, Event, StartState<Shared, `${Prefix}${Text}`>>>)
    | NoInfer<UnlessInline<List>>,
) => Router<Shared, Prefix, Grouped>;

interface Streaming<Event> {
  /** The same routes for Lambda's response streaming. */
  streamingHandler?: (event: Event, responseStream: ResponseStream, context: Context) => Promise<void>;
}

/**
 * Routes that share interceptors and a prefix, and the one Lambda handler that serves them. `Grouped` is any of its groups'
 * interceptors, among which a `returns` may be.
 */
export interface Router<Shared extends InterceptorList, Prefix extends string = "", Grouped = never>
  extends AlwaysThere<Streaming<EventOf<Shared>>> {
  /**
   * Adds a route. Its list runs after the shared interceptors, and its handler gets the invocation. GET also serves HEAD,
   * and ANY the methods that no other route with that pattern does.
   */
  route<Key extends RouteKey>(
    key: Key,
    handler: (
      invocation: Invocation<EventOf<Shared>, StateOf<[], StartState<Shared, `${Prefix}${Key}`>>>,
    ) => ResultAllowed<Grouped>,
  ): Router<Shared, Prefix, Grouped>;
  route<Key extends RouteKey, const List extends ListFor<EventOf<Shared>, StartState<Shared, `${Prefix}${Key}`>>>(
    key: Key,
    interceptors: List & NoInfer<OrderedCheaply<List, EventOf<Shared>, StartState<Shared, `${Prefix}${Key}`>>>,
    handler: (
      invocation: NoInfer<Invocation<EventOf<Shared>, StateOf<List, StartState<Shared, `${Prefix}${Key}`>>>>,
    ) => NoInfer<ResultAllowed<Grouped | List[number]>> | KeepingLiterals<List>,
  ): Router<Shared, Prefix, Grouped>;
  /** A router for a prefix, whose routes also run these interceptors. */
  group<Text extends string>(prefix: Text): Router<Shared, `${Prefix}${Text}`, Grouped>;
  group<Text extends string, const List extends ListFor<EventOf<Shared>, StartState<Shared, `${Prefix}${Text}`>>>(
    prefix: Text,
    interceptors: List & NoInfer<OrderedCheaply<List, EventOf<Shared>, StartState<Shared, `${Prefix}${Text}`>>>,
  ): Router<Extract<readonly [...Shared, ...List], InterceptorList>, `${Prefix}${Text}`, Grouped | List[number]>;
  /** Also serves HEAD. */
  get: AddRoute<Shared, Prefix, Grouped>;
  post: AddRoute<Shared, Prefix, Grouped>;
  put: AddRoute<Shared, Prefix, Grouped>;
  patch: AddRoute<Shared, Prefix, Grouped>;
  delete: AddRoute<Shared, Prefix, Grouped>;
  /** Serves the methods that no other route with this pattern does. */
  any: AddRoute<Shared, Prefix, Grouped>;
  /** For the compiler only: how `RouteInvocation` reads a router of any copy of the library. `object` keeps it out of comparisons. */
  readonly "~parts"?: { shared: Shared; prefix: Prefix } | object;
  /** The Lambda handler. A group's is its router's. */
  handler: (event: EventOf<Shared>, context: Context) => Promise<ResultOf<Shared, unknown>>;
}
