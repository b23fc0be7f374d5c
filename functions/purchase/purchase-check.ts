import { defineInterceptor, type Invocation } from "lambda-interceptors";
import { HttpError } from "lambda-interceptors/http";
import * as v from "valibot";

const pricesInCents = { tea: 450, teapot: 3200, samovar: 24_000 };

/** What a customer sends. */
export const NewOrder = v.object({
  item: v.picklist(Object.keys(pricesInCents) as (keyof typeof pricesInCents)[]),
  quantity: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1)), 1),
});

/** Prices an order, and refuses one over the stage's limit. */
export const purchaseCheck = defineInterceptor({
  name: "purchaseCheck",
  preHandle({ state, provide }: Invocation<unknown, { body: v.InferOutput<typeof NewOrder>; limitCents: number }>) {
    const totalCents = pricesInCents[state.body.item] * state.body.quantity;
    if (totalCents > state.limitCents) throw new HttpError(402, `An order may cost at most ${state.limitCents} cents`);
    return provide({ totalCents });
  },
});
