import { DynamoDBClient, PutItemCommand } from "@aws-sdk/client-dynamodb";

export const client = new DynamoDBClient({});

export async function save(order) {
  await client.send(
    new PutItemCommand({ TableName: "orders", Item: { id: { S: order.customer }, item: { S: order.item } } }),
  );
  return order;
}

/** `save` between the two writes that idempotency takes. */
export async function saveOnce(order, headers) {
  const Item = { id: { S: `${order.customer}#${headers["idempotency-key"]}` } };
  await client.send(
    new PutItemCommand({ TableName: "idempotency", Item, ConditionExpression: "attribute_not_exists(id)" }),
  );
  await save(order);
  await client.send(
    new PutItemCommand({ TableName: "idempotency", Item: { ...Item, result: { S: JSON.stringify(order) } } }),
  );
  return order;
}
