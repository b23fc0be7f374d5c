// Valibot's schemas can be described in OpenAPI only through this wrapper.
import { toStandardJsonSchema as describable } from "@valibot/to-json-schema";
import * as v from "valibot";

const orderId = v.pipe(v.string(), v.maxLength(100));

const order = v.object({
  customerId: v.string(),
  orderId,
  item: v.string(),
  quantity: v.number(),
  totalCents: v.number(),
  status: v.picklist(["placed", "fulfilled"]),
  receipt: v.optional(v.string()),
});

/** The answer of a shop that is up. */
export const Health = describable(v.object({ status: v.literal("ok") }));

/** The path of one order. */
export const OrderPath = describable(v.object({ id: orderId }));

/** An order, as its customer sees it. */
export const Order = describable(order);

/** Which orders to list. */
export const Paging = describable(
  v.object({
    limit: v.optional(v.pipe(v.string(), v.transform(Number), v.integer(), v.minValue(1), v.maxValue(100)), "20"),
    after: v.optional(orderId),
  }),
);

/** Some orders. `next` is the `after` for the following page. */
export const Page = describable(v.object({ orders: v.array(order), next: v.optional(orderId) }));

/** A form with one file. */
export const Upload = describable(
  v.object({ receipt: v.object({ filename: v.string(), bytes: v.instance(Uint8Array) }) }),
);

/** What was kept of an upload. */
export const Receipt = describable(v.object({ filename: v.string(), size: v.number() }));
