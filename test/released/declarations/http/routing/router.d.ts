import type { Context } from "aws-lambda";
import type { EventOf, InterceptorList, Ordered, ResultOf, StateOf } from "../../chain/inference.js";
import { type Invocation } from "../../chain/invocation.js";
import { type ChainOptions } from "../../chain/plan.js";
import { type ParamsOf } from "./pattern.js";
export interface RouterOptions extends ChainOptions {
    basePath?: string | undefined;
}
type SharedState<Shared, Text extends string> = StateOf<Shared, {
    params: ParamsOf<Text>;
}>;
type AddRoute<Shared extends InterceptorList> = <Text extends string, const List extends InterceptorList = [], Event extends EventOf<Shared> = EventOf<Shared>>(pattern: Text, handler: (event: Event, context: Context, invocation: NoInfer<Invocation<Event, StateOf<List, SharedState<Shared, Text>>>>) => unknown, interceptors?: List & NoInfer<Ordered<List, Event, SharedState<Shared, Text>>>) => Router<Shared>;
export interface Router<Shared extends InterceptorList> {
    get: AddRoute<Shared>;
    post: AddRoute<Shared>;
    put: AddRoute<Shared>;
    patch: AddRoute<Shared>;
    delete: AddRoute<Shared>;
    any: AddRoute<Shared>;
    handler: (event: EventOf<Shared>, context: Context) => Promise<ResultOf<Shared, unknown>>;
}
export declare function router<const Shared extends InterceptorList>(interceptors: Shared & NoInfer<Ordered<Shared, EventOf<Shared>, {
    params: ParamsOf<string>;
}>>, options?: RouterOptions): Router<Shared>;
export {};
