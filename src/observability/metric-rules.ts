import { matching, type Rule } from "../utils/options.js";
import { percentEncode } from "../utils/text.js";

type Amount = `${"Kilo" | "Mega" | "Giga" | "Tera"}${"bytes" | "bits"}` | "Bytes" | "Bits" | "Count";

/** CloudWatch's units. */
export type MetricUnit = Amount | `${Amount}/Second` | "Seconds" | "Milliseconds" | "Microseconds" | "Percent" | "None";

/** Accepts a `MetricUnit`. */
export const aUnit = matching(
  /^(((Kilo|Mega|Giga|Tera)b(yte|it)s|Bytes|Bits|Count)(\/Second)?|(S|Millis|Micros)econds|Percent|None)$/,
  "a CloudWatch unit, such as Count or Milliseconds",
);

/** Accepts a namespace that CloudWatch lets customers use. */
export const aNamespace = matching(/^(?!AWS\/| *$)[ -~]{1,255}$/, "1 to 255 ASCII characters, not starting with AWS/");

/** Accepts the name of a metric, a dimension or a property. */
export const aName = matching(/^(?!_aws$| *$)[ -~]{1,250}$/, "1 to 250 ASCII characters, other than _aws");

/** Accepts a dimension's value. */
export const aDimensionValue = matching(/^.{0,1024}$/s, "a string of at most 1,024 characters");

/** Accepts a number within CloudWatch's range. */
export const aMetricValue: Rule = {
  accepts: (value) => typeof value === "number" && Math.abs(value) <= 2 ** 360,
  expected: "a finite number",
};

/**
 * CloudWatch drops the metrics whose dimension is not printable ASCII. Accents go, and what else is outside it is
 * percent-encoded, so that different values stay different.
 */
export function toDimensionValue(text: string): string {
  const unaccented = text
    .normalize("NFD")
    .replace(/(?<=[a-z])[\u0300-\u036f]+/gi, "")
    .normalize("NFC");
  return unaccented.replace(/[^ -~]+/g, percentEncode).slice(0, 1024);
}
