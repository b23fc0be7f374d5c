export type Fields<Value> = Record<string, Value | Value[] | undefined>;
export declare function gatherFields<Value>(pairs: Iterable<readonly [string, Value]>): Fields<Value>;
