// What every contender's function has in common.
import * as v from "valibot";

export const NewOrder = v.object({ item: v.string(), quantity: v.pipe(v.number(), v.integer(), v.minValue(1)) });
export const tokenRules = { issuer: "i", audience: "a", algorithms: ["RS256"] };
export const origins = ["https://shop.example"];
export const priced = ({ item, quantity }, customer) => ({ item, customer, total: quantity * 450 });
