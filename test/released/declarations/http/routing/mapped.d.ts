import type { EventNeeded, SomeInterceptor, StateNeeded } from "../../chain/inference.js";
import { type Skippable } from "../../chain/when.js";
import { type HttpState } from "../http.js";
export interface Mapping {
    include?: readonly string[];
    exclude?: readonly string[];
    methods?: readonly string[];
}
export declare function mapped<I extends SomeInterceptor>(interceptor: I, mapping: Mapping): NoInfer<Skippable<I, EventNeeded<I>, HttpState & StateNeeded<I>>>;
