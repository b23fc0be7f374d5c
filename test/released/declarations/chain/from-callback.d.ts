import type { Callback, Context } from "aws-lambda";
export declare function fromCallback<Event, Result>(handler: (event: Event, context: Context, callback: Callback<Result>) => unknown): (event: Event, context: Context) => Promise<Result>;
