import { SSMClient } from "@aws-sdk/client-ssm";
import type { Client } from "./batched.js";

let shared: Client | undefined;

/** The client of the loaders that are given none. */
export function sharedClient(): Client {
  shared ??= new SSMClient({});
  return shared;
}
