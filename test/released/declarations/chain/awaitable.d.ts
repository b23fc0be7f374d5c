export type Awaitable<Value> = Value | PromiseLike<Value>;
export declare const isPending: (value: unknown) => value is PromiseLike<unknown>;
export declare const andThen: <Value, Next>(value: Awaitable<Value>, next: (value: Value) => Awaitable<Next>) => Awaitable<Next>;
export declare const ignore: () => void;
