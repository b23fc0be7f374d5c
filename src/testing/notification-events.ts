import { randomUUID } from "node:crypto";
import type { EventBridgeEvent, S3Event, SNSEvent } from "aws-lambda";
import { accountId, arn, awsRegion, encode } from "./event-parts.js";

/**
 * An event from an SNS topic. The ids are `message-0`, `message-1` and so on. A string body goes as it is, and other
 * data as JSON.
 *
 * @example
 * snsEvent([{ body: { orderId: "1" } }])
 */
export function snsEvent(
  messages: readonly { body: unknown; subject?: string; attributes?: Record<string, string> }[],
): SNSEvent {
  return {
    Records: messages.map(({ body, subject, attributes = {} }, index) => ({
      EventSource: "aws:sns",
      EventVersion: "1.0",
      EventSubscriptionArn: arn("sns", "test:subscription"),
      Sns: {
        Type: "Notification",
        MessageId: `message-${index}`,
        TopicArn: arn("sns", "test"),
        ...(subject !== undefined && { Subject: subject }),
        Message: encode(body).toString(),
        Timestamp: new Date().toISOString(),
        SignatureVersion: "1",
        Signature: "unsigned",
        SigningCertUrl: "https://sns.example/certificate.pem",
        UnsubscribeUrl: "https://sns.example/unsubscribe",
        MessageAttributes: Object.fromEntries(
          Object.entries(attributes).map(([name, Value]) => [name, { Type: "String", Value }]),
        ),
      },
    })),
  };
}

/**
 * A notification from S3. Give each key as it is: it is form-encoded here, as S3 does.
 *
 * @example
 * s3Event([{ key: "receipts/March 2026.pdf" }])
 */
export function s3Event(
  objects: readonly { key: string; bucket?: string; size?: number; eventName?: string }[],
): S3Event {
  return {
    Records: objects.map(({ key, bucket = "test", size = 0, eventName = "ObjectCreated:Put" }, index) => ({
      eventSource: "aws:s3",
      eventVersion: "2.1",
      eventName,
      eventTime: new Date().toISOString(),
      awsRegion,
      userIdentity: { principalId: accountId },
      requestParameters: { sourceIPAddress: "203.0.113.7" },
      responseElements: { "x-amz-request-id": `request-${index}`, "x-amz-id-2": "test" },
      s3: {
        s3SchemaVersion: "1.0",
        configurationId: "test",
        bucket: { name: bucket, ownerIdentity: { principalId: accountId }, arn: `arn:aws:s3:::${bucket}` },
        object: {
          key: encodeURIComponent(key).replaceAll("%2F", "/").replaceAll("%20", "+"),
          size,
          eTag: "d41d8cd98f00b204e9800998ecf8427e",
          sequencer: index.toString(16).toUpperCase().padStart(18, "0"),
        },
      },
    })),
  };
}

/**
 * An event from an EventBridge rule.
 *
 * @example
 * eventBridgeEvent({ detail: { orderId: "1" }, detailType: "Order placed" })
 */
export function eventBridgeEvent<Detail, DetailType extends string = string>({
  detail,
  detailType = "Test event" as DetailType,
  source = "test",
}: {
  detail: Detail;
  detailType?: DetailType;
  source?: string;
}): EventBridgeEvent<DetailType, Detail> {
  return {
    version: "0",
    id: randomUUID(),
    "detail-type": detailType,
    source,
    account: accountId,
    time: new Date().toISOString(),
    region: awsRegion,
    resources: [],
    detail,
  };
}
