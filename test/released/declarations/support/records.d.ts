import type { DynamoDBRecord, KinesisStreamRecord, MSKRecord, SelfManagedKafkaRecord, SQSRecord } from "aws-lambda";
export type BatchRecord = SQSRecord | KinesisStreamRecord | DynamoDBRecord | MSKRecord | SelfManagedKafkaRecord;
export type KnownRecord = {
    id: string | undefined;
} & ({
    source: "sqs";
    record: SQSRecord;
} | {
    source: "kinesis";
    record: KinesisStreamRecord;
} | {
    source: "dynamodb";
    record: DynamoDBRecord;
} | {
    source: "kafka";
    record: MSKRecord;
});
export declare function identifyRecord(value: unknown): KnownRecord | undefined;
export interface SnsEnvelope {
    Message: string;
    MessageAttributes?: Record<string, {
        Value?: string;
    } | undefined>;
}
export declare function isSnsEnvelope(body: unknown): body is SnsEnvelope;
