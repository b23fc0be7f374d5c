import type { Context } from "aws-lambda";
import type { Accepts, ChainEvent, EventOf, Handled, Ordered, ResultOf, StateOf } from "./inference.js";
import type { Interceptor } from "./interceptor.js";
import { type Invocation } from "./invocation.js";
import { type ChainOptions } from "./plan.js";
export declare function withInterceptors<const List extends readonly (Interceptor<Event> | object)[], Returned, Event = EventOf<List>, HandlerContext = Context, Third = Invocation<Event, StateOf<List>>>(handler: (event: Event, context: HandlerContext, invocation: Third) => Returned, interceptors: List & NoInfer<Ordered<List, ChainEvent<Event, List>> & Accepts<Third, Returned, Event, StateOf<List>>>, options?: ChainOptions): (event: Event & NoInfer<ChainEvent<Event, List>>, context: HandlerContext) => Promise<ResultOf<List, Handled<Third, Returned>>>;
