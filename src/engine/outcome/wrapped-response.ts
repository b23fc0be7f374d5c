import { isStream } from "../../utils/bytes.js";
import { madeByJson } from "./made-by-json.js";
import { isResponse, proxyStatusOf } from "./status.js";

/** The part of an answer that is sent as data. */
function dataOf(answer: unknown): unknown {
  if (!isResponse(answer)) return answer;
  return madeByJson(answer as object)?.data ?? (answer as { body?: unknown }).body;
}

/** Whether JSON would be made of a value's members. */
const hasMembers = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !("toJSON" in value) && !ArrayBuffer.isView(value) && !isStream(value);

/** Whether an answer has a response, or a copy of it, in its data. The client would then get that as the JSON of a 200. */
export function wrapsResponse(answer: unknown, response: unknown): boolean {
  if (answer === response || !isResponse(response)) return false;
  const status = proxyStatusOf(response);
  const { body } = response as { body?: unknown };
  const isCopy = (value: unknown) =>
    status !== undefined && proxyStatusOf(value) === status && Object(value).body === body;
  // The loop over a set also reaches what is added meanwhile, and each value only once.
  const values = new Set([dataOf(answer)]);
  for (const value of values) {
    if (value === response || isCopy(value)) return true;
    if (hasMembers(value)) for (const member of Object.values(value)) values.add(member);
  }
  return false;
}
