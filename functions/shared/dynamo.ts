import { DynamoDBClient } from "@aws-sdk/client-dynamodb";

/** One client for the process, so that connections are reused. */
export const dynamo = new DynamoDBClient({});
