import type { Context } from "aws-lambda";
import type { ChainEvent, EventOf, InterceptorList, Ordered, StateOf } from "../chain/inference.js";
import { type Invocation } from "../chain/invocation.js";
import { type ChainOptions } from "../chain/plan.js";
import { type ResponseStream } from "./sink.js";
export declare function withStreamingInterceptors<const List extends InterceptorList, Event = EventOf<List>>(handler: (event: Event, context: Context, invocation: NoInfer<Invocation<Event, StateOf<List>>>) => unknown, interceptors: List & NoInfer<Ordered<List, ChainEvent<Event, List>>>, options?: ChainOptions): (event: Event & NoInfer<ChainEvent<Event, List>>, responseStream: ResponseStream, context: Context) => Promise<void>;
