import type { Context } from "aws-lambda";
declare const provided: unique symbol;
declare const responded: unique symbol;
export type Provided<Values> = true & {
    readonly [provided]: Values;
};
export type Responded<Response> = false & {
    readonly [responded]: Response;
};
export type NoState = Record<never, never>;
export interface Invocation<Event = unknown, State = NoState> {
    event: Event;
    readonly context: Context;
    readonly handler: (...parameters: never[]) => unknown;
    readonly state: State;
    response: unknown;
    readonly error: Error | undefined;
    readonly stoppedBy: string | undefined;
    readonly signal: AbortSignal;
    readonly coldStart: boolean;
    readonly provide: <Values extends object>(values: Values) => Provided<Values>;
    readonly respond: <Response>(response: Response) => Responded<Response>;
}
export declare const unanswered: unique symbol;
export declare class LiveInvocation implements Invocation {
    #private;
    event: unknown;
    readonly context: Context;
    readonly handler: Invocation["handler"];
    readonly coldStart: boolean;
    readonly state: {};
    error: Error | undefined;
    stoppedBy: string | undefined;
    answer: unknown;
    marginMs: number | undefined;
    constructor(event: unknown, context: Context, handler: Invocation["handler"], coldStart?: boolean);
    readonly provide: <Values extends object>(values: Values) => Provided<Values>;
    readonly respond: <Response>(response: Response) => Responded<Response>;
    get response(): unknown;
    set response(response: unknown);
    get signal(): AbortSignal;
    abort(reason: Error): void;
}
export {};
