import {
  type AttributeValue,
  GetItemCommand,
  PutItemCommand,
  paginateQuery,
  QueryCommand,
  UpdateItemCommand,
} from "@aws-sdk/client-dynamodb";
import { log } from "lambda-interceptors/observability";
import { dynamo } from "./dynamo.js";
import { setting } from "./setting.js";

/** Names one order. It includes the customer, so nobody can reach another's orders. */
export interface OrderKey {
  customerId: string;
  orderId: string;
}

/** One purchase. */
export interface Order extends OrderKey {
  item: string;
  quantity: number;
  totalCents: number;
  status: "placed" | "fulfilled";
  /** The name of the uploaded receipt, if there is one. */
  receipt?: string;
}

type Item = Record<string, AttributeValue>;

const TableName = setting("ORDERS_TABLE");

/** Everything but the receipt's bytes. */
const summary = {
  TableName,
  ConsistentRead: true,
  ProjectionExpression: "customerId, orderId, #item, quantity, totalCents, #status, receipt",
  ExpressionAttributeNames: { "#item": "item", "#status": "status" },
};

const keyOf = ({ customerId, orderId }: OrderKey): Item => ({ customerId: { S: customerId }, orderId: { S: orderId } });

const toOrder = (item: Item) =>
  Object.fromEntries(Object.entries(item).map(([name, { S, N }]) => [name, S ?? Number(N)])) as unknown as Order;

const ofCustomer = (customerId: string) => ({
  ...summary,
  KeyConditionExpression: "customerId = :customerId",
  ExpressionAttributeValues: { ":customerId": { S: customerId } },
});

/** Whether a conditional write went through. */
const wentThrough = (write: Promise<unknown>) =>
  write.then(
    () => true,
    (error) => (error.name === "ConditionalCheckFailedException" ? false : Promise.reject(error)),
  );

/** Stores an order, unless an earlier attempt already did. */
export async function saveOrder(order: Order, abortSignal: AbortSignal): Promise<void> {
  const Item = Object.fromEntries(
    Object.entries(order).map(([name, value]) => [name, typeof value === "number" ? { N: `${value}` } : { S: value }]),
  );
  const put = new PutItemCommand({ TableName, Item, ConditionExpression: "attribute_not_exists(orderId)" });
  const isNew = await wentThrough(dynamo.send(put, { abortSignal }));
  log.info(isNew ? "Order saved" : "Order was already saved");
}

/** An order, if it exists. */
export async function findOrder(key: OrderKey, abortSignal: AbortSignal): Promise<Order | undefined> {
  const { Item } = await dynamo.send(new GetItemCommand({ ...summary, Key: keyOf(key) }), { abortSignal });
  return Item && toOrder(Item);
}

/** One page of a customer's orders. Pass its `next` as `after` for the following page. */
export async function listOrders(
  customerId: string,
  { limit, after }: { limit: number; after?: string | undefined },
  abortSignal: AbortSignal,
): Promise<{ orders: Order[]; next: string | undefined }> {
  const ExclusiveStartKey = after ? keyOf({ customerId, orderId: after }) : undefined;
  const page = await dynamo.send(new QueryCommand({ ...ofCustomer(customerId), Limit: limit, ExclusiveStartKey }), {
    abortSignal,
  });
  return { orders: (page.Items ?? []).map(toOrder), next: page.LastEvaluatedKey?.orderId?.S };
}

/** All of a customer's orders, fetched a page at a time as they are read. */
export async function* allOrders(customerId: string, abortSignal: AbortSignal): AsyncGenerator<Order> {
  for await (const page of paginateQuery({ client: dynamo, pageSize: 100 }, ofCustomer(customerId), { abortSignal })) {
    yield* (page.Items ?? []).map(toOrder);
  }
}

/** Sets attributes of an order, and gives whether the order exists. */
export function updateOrder(key: OrderKey, changes: Item, abortSignal: AbortSignal): Promise<boolean> {
  const names = Object.keys(changes);
  const update = new UpdateItemCommand({
    TableName,
    Key: keyOf(key),
    ConditionExpression: "attribute_exists(orderId)",
    UpdateExpression: `SET ${names.map((name) => `#${name} = :${name}`).join(", ")}`,
    ExpressionAttributeNames: Object.fromEntries(names.map((name) => [`#${name}`, name])),
    ExpressionAttributeValues: Object.fromEntries(Object.entries(changes).map(([name, value]) => [`:${name}`, value])),
  });
  return wentThrough(dynamo.send(update, { abortSignal }));
}
