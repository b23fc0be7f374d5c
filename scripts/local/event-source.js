import { DeleteMessageCommand, ReceiveMessageCommand } from "@aws-sdk/client-sqs";

const toRecord = ({ MessageId, ReceiptHandle, Body, Attributes, MessageAttributes = {} }) => ({
  messageId: MessageId,
  receiptHandle: ReceiptHandle,
  body: Body,
  attributes: Attributes,
  messageAttributes: Object.fromEntries(
    Object.entries(MessageAttributes).map(([name, { DataType, StringValue }]) => [
      name,
      { dataType: DataType, stringValue: StringValue },
    ]),
  ),
  eventSource: "aws:sqs",
  eventSourceARN: "arn:aws:sqs:us-east-1:000000000000:orders",
  awsRegion: "us-east-1",
});

/**
 * Does once what Lambda's event source mapping does: hands the waiting orders to `invoke`, and deletes those that it
 * does not report. Gives how many there were.
 */
export async function deliverOrders({ client, urls: { OrdersQueue: QueueUrl } }, invoke) {
  const all = { MaxNumberOfMessages: 10, MessageAttributeNames: ["All"], MessageSystemAttributeNames: ["All"] };
  const { Messages = [] } = await client.send(new ReceiveMessageCommand({ QueueUrl, ...all }));
  if (Messages.length === 0) return 0;
  const { batchItemFailures } = await invoke({ Records: Messages.map(toRecord) });
  // With no list, the invocation itself failed.
  const done = Messages.filter(({ MessageId }) =>
    batchItemFailures?.every(({ itemIdentifier }) => itemIdentifier !== MessageId),
  );
  for (const { ReceiptHandle } of done) await client.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
  return Messages.length;
}
