import type { Context } from "aws-lambda";
import type { ChainEvent, EventOf, InterceptorList, Narrower, Ordered, StateOf } from "../chain/inference.js";
import { type Invocation } from "../chain/invocation.js";
import { type ChainOptions } from "../chain/plan.js";
import { type BatchEvent, type BatchResponse } from "./lanes.js";
export interface EachRecordOptions extends ChainOptions {
    concurrency?: number | undefined;
}
type RecordOf<Event> = Event extends {
    Records: (infer Each)[];
} ? Each : Event extends {
    records: Record<string, (infer Each)[]>;
} ? Each : never;
type BatchesOf<Each, Event> = Event extends unknown ? (RecordOf<Event> extends Each ? Event : never) : never;
export declare function eachRecord<const List extends InterceptorList = [], Event extends BatchEvent = BatchEvent, Each = Narrower<RecordOf<Event>, EventOf<List>>>(recordHandler: (record: Each, context: Context, invocation: NoInfer<Invocation<Each, StateOf<List>>>) => unknown, interceptors?: List & NoInfer<Ordered<List, ChainEvent<Each, List>>>, options?: EachRecordOptions): (event: Event & NoInfer<BatchesOf<Each, Event>>, context: Context) => Promise<NoInfer<BatchResponse<BatchesOf<Each, Event>>>>;
export {};
