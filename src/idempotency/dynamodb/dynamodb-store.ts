import { DeleteItemCommand, type DynamoDBClient, GetItemCommand, PutItemCommand } from "@aws-sdk/client-dynamodb";
import { aString, havingMethods, requireOptions } from "../../support/options.js";
import type { IdempotencyStore } from "../store.js";
import { type Item, toItem, toRecord } from "./item.js";

/** Options for `dynamoDbStore`. */
export interface DynamoDbStoreOptions {
  client: Pick<DynamoDBClient, "send">;
  /** A table whose partition key is the string `id`, with no sort key, and with TTL on the attribute `ttl`. */
  table: string;
}

/** Gives nothing if a conditional write went through, and the refusal if its condition failed. */
const refusalOf = (write: Promise<unknown>): Promise<{ Item?: Item } | undefined> =>
  write.then(
    () => undefined,
    (error) => (error?.name === "ConditionalCheckFailedException" ? error : Promise.reject(error)),
  );

/** The condition that the item, if there is one, is this owner's. */
const ownedBy = (owner: string) => ({
  ConditionExpression: "attribute_not_exists(id) OR #owner = :owner",
  ExpressionAttributeNames: { "#owner": "owner" },
  ExpressionAttributeValues: { ":owner": { S: owner } },
});

/**
 * Keeps idempotency records in DynamoDB. It needs `PutItem`, `GetItem` and `DeleteItem` on the table.
 *
 * @example
 * dynamoDbStore({ client: new DynamoDBClient({}), table: "idempotency" })
 */
export function dynamoDbStore(options: DynamoDbStoreOptions): IdempotencyStore {
  requireOptions("dynamoDbStore", options, { client: havingMethods(["send"], "a DynamoDBClient"), table: aString });
  const { client, table: TableName } = options;

  const read = async (key: string) =>
    (await client.send(new GetItemCommand({ TableName, Key: { id: { S: key } }, ConsistentRead: true }))).Item;

  return {
    async claim(key, record, now) {
      for (let attempt = 0; attempt < 3; attempt++) {
        const put = new PutItemCommand({
          TableName,
          Item: toItem(key, record),
          ConditionExpression: "attribute_not_exists(id) OR expiresAt <= :now",
          ExpressionAttributeValues: { ":now": { N: `${now}` } },
          ReturnValuesOnConditionCheckFailure: "ALL_OLD",
        });
        const refusal = await refusalOf(client.send(put));
        if (!refusal) return undefined;
        // Emulators do not return the old item. By the time it is read, its owner may have released it.
        const item = refusal.Item ?? (await read(key));
        if (item) return toRecord(item);
      }
      throw new Error("dynamoDbStore: the key was taken and released three times while it was being claimed");
    },
    async complete(key, record) {
      const put = new PutItemCommand({ TableName, Item: toItem(key, record), ...ownedBy(record.owner) });
      return !(await refusalOf(client.send(put)));
    },
    async release(key, owner) {
      await refusalOf(client.send(new DeleteItemCommand({ TableName, Key: { id: { S: key } }, ...ownedBy(owner) })));
    },
  };
}
