import { BatchProcessor, EventType, processPartialResponse } from "@aws-lambda-powertools/batch";

const processor = new BatchProcessor(EventType.SQS);
const handleRecord = async (record) => {
  if (!JSON.parse(record.body).item) throw new Error("No item");
};

export const handler = (event, context) => processPartialResponse(event, handleRecord, processor, { context });
