import { GetQueueUrlCommand, SendMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import type { OrderKey } from "../shared/orders.js";
import { setting } from "../shared/setting.js";

const sqs = new SQSClient({ useQueueUrlAsEndpoint: false });
const QueueName = setting("ORDERS_QUEUE");

/** Looks the queue up by name: a `Ref` in serverless.yml would make `invoke local` call CloudFormation. */
export const findQueueUrl = async () => (await sqs.send(new GetQueueUrlCommand({ QueueName }))).QueueUrl;

/** Queues an order for `fulfil`, whose log lines then carry the same correlation id. */
export async function queueOrder(
  { customerId, orderId }: OrderKey,
  { queueUrl, correlationId }: { queueUrl: string | undefined; correlationId: string },
  abortSignal: AbortSignal,
): Promise<void> {
  const message = new SendMessageCommand({
    QueueUrl: queueUrl,
    MessageBody: JSON.stringify({ customerId, orderId }),
    MessageAttributes: { correlationId: { DataType: "String", StringValue: correlationId } },
  });
  await sqs.send(message, { abortSignal });
}
