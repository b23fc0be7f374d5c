import type { Rule } from "../chain/check-options.js";
type Amount = `${"Kilo" | "Mega" | "Giga" | "Tera"}${"bytes" | "bits"}` | "Bytes" | "Bits" | "Count";
export type MetricUnit = Amount | `${Amount}/Second` | "Seconds" | "Milliseconds" | "Microseconds" | "Percent" | "None";
export declare const aUnit: Rule;
export declare const aNamespace: Rule;
export declare const aName: Rule;
export declare const aDimensionValue: Rule;
export declare const aMetricValue: Rule;
export {};
