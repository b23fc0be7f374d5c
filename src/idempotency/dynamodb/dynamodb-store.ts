import { DeleteItemCommand, type DynamoDBClient, GetItemCommand, PutItemCommand } from "@aws-sdk/client-dynamodb";
import { aString, havingMethods, requireOptions } from "../../utils/options.js";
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

const abortedBy = (abortSignal: AbortSignal | undefined) => (abortSignal ? { abortSignal } : {});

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

  async function read(key: string, signal: AbortSignal | undefined): Promise<Item | undefined> {
    const get = new GetItemCommand({ TableName, Key: { id: { S: key } }, ConsistentRead: true });
    return (await client.send(get, abortedBy(signal))).Item;
  }

  return {
    async claim(key, record, now, signal) {
      for (let attempt = 0; attempt < 3; attempt++) {
        const put = new PutItemCommand({
          TableName,
          Item: toItem(key, record),
          ConditionExpression: "attribute_not_exists(id) OR expiresAt <= :now",
          ExpressionAttributeValues: { ":now": { N: `${now}` } },
          ReturnValuesOnConditionCheckFailure: "ALL_OLD",
        });
        const refusal = await refusalOf(client.send(put, abortedBy(signal)));
        if (!refusal) return undefined;
        // Emulators do not return the old item. By the time it is read, its owner may have released it.
        const item = refusal.Item ?? (await read(key, signal));
        if (item) return toRecord(item);
      }
      throw new Error("dynamoDbStore: the key was taken and released three times while it was being claimed");
    },
    async complete(key, record, signal) {
      const put = new PutItemCommand({ TableName, Item: toItem(key, record), ...ownedBy(record.owner) });
      return !(await refusalOf(client.send(put, abortedBy(signal))));
    },
    async release(key, owner, signal) {
      const remove = new DeleteItemCommand({ TableName, Key: { id: { S: key } }, ...ownedBy(owner) });
      await refusalOf(client.send(remove, abortedBy(signal)));
    },
  };
}
