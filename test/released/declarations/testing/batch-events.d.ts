import type { DynamoDBStreamEvent, KinesisStreamEvent, MSKEvent, SQSEvent } from "aws-lambda";
export declare function sqsEvent(messages: readonly {
    body: unknown;
    groupId?: string;
    attributes?: Record<string, string>;
}[], { fifo }?: {
    fifo?: boolean;
}): SQSEvent;
export declare function kinesisEvent(records: readonly {
    body: unknown;
    partitionKey?: string;
}[]): KinesisStreamEvent;
export declare function dynamoDbEvent(changes: readonly {
    keys?: object;
    newImage?: object;
    oldImage?: object;
}[]): DynamoDBStreamEvent;
export declare function kafkaEvent(messages: readonly {
    body?: unknown;
    key?: string;
    topic?: string;
    partition?: number;
    headers?: Record<string, string>;
}[]): MSKEvent;
