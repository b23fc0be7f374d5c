import { asBytes } from "../utils/bytes.js";

/** The region of every test event. */
export const awsRegion = "us-east-1";

/** The account of every test event. */
export const accountId = "123456789012";

/** The ARN of a resource in that region and account. */
export const arn = (service: string, resource: string): string =>
  `arn:aws:${service}:${awsRegion}:${accountId}:${resource}`;

/** Text and bytes go as they are, and other data as JSON. */
export const encode = (body: unknown): Buffer =>
  asBytes(body) ?? Buffer.from(typeof body === "string" ? body : (JSON.stringify(body) ?? ""));
