import type { DynamoDBStreamEvent, KinesisStreamEvent, MSKEvent, SelfManagedKafkaEvent, SQSEvent } from "aws-lambda";
export type BatchEvent = SQSEvent | KinesisStreamEvent | DynamoDBStreamEvent | MSKEvent | SelfManagedKafkaEvent;
type KafkaIdentifier = {
    partition: string;
    offset: number;
};
export interface BatchResponse<Event = BatchEvent> {
    batchItemFailures: {
        itemIdentifier: Event extends {
            records: object;
        } ? KafkaIdentifier : string;
    }[];
}
export interface Item {
    record: unknown;
    identifier: string | KafkaIdentifier;
    finished: boolean;
}
export interface Batch {
    items: Item[];
    lanes: Item[][];
    checkpointed: boolean;
}
export declare function readBatch(event: unknown): Batch;
export declare function report({ items, checkpointed }: Batch): BatchResponse;
export {};
