import { type DynamoDBClient } from "@aws-sdk/client-dynamodb";
import type { IdempotencyStore } from "../store.js";
export interface DynamoDbStoreOptions {
    client: Pick<DynamoDBClient, "send">;
    table: string;
}
export declare function dynamoDbStore(options: DynamoDbStoreOptions): IdempotencyStore;
