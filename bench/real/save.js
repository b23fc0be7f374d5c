import { DynamoDBClient, PutItemCommand } from "@aws-sdk/client-dynamodb";

export const client = new DynamoDBClient({});

export async function save(order) {
  await client.send(
    new PutItemCommand({ TableName: "orders", Item: { id: { S: order.customer }, item: { S: order.item } } }),
  );
  return order;
}
