// The Kinesis Producer Library packs records into one: four magic bytes, a protobuf message, and that message's MD5.
import type { KinesisStreamRecordPayload } from "aws-lambda";
import { toError } from "../engine/chain/errors.js";
import { identifyRecord, kinesisPayloadOf } from "../payloads/records.js";
import type { Batch, Item } from "./read-batch.js";

const magic = "f3899ac2";
const magicBytes = 4;
const checksumBytes = 16;

/** The numbers of the message's fields, and of each record's. */
const aggregateFields = { partitionKeys: 1, explicitHashKeys: 2, records: 3 };
const recordFields = { partitionKeyIndex: 1, explicitHashKeyIndex: 2, data: 3 };

/** Whether a Kinesis record's data is a KPL aggregate. */
export const isAggregate = (data: Buffer): boolean => data.toString("hex", 0, magicBytes) === magic;

const damaged = (problem: string) => new TypeError(`The record is a KPL aggregate, but ${problem}`);

/** A protobuf message's values, by field number. An aggregate has only varints and runs of bytes. */
function readFields(message: Buffer): Map<number, (number | Buffer)[]> {
  let at = 0;
  function readVarint(): number {
    let value = 0;
    for (let scale = 1; at < message.length; scale *= 128) {
      const byte = message.readUInt8(at++);
      value += (byte % 128) * scale;
      if (byte < 128) return value;
    }
    throw damaged("it is cut short");
  }
  function readBytes(): Buffer {
    const length = readVarint();
    if (!(length <= message.length - at)) throw damaged("it is cut short");
    at += length;
    return message.subarray(at - length, at);
  }

  const fields = new Map<number, (number | Buffer)[]>();
  while (at < message.length) {
    const tag = readVarint();
    const [number, wireType] = [Math.floor(tag / 8), tag % 8];
    if (wireType !== 0 && wireType !== 2) throw damaged("it has a field of an unknown type");
    const values = fields.get(number) ?? [];
    values.push(wireType === 0 ? readVarint() : readBytes());
    fields.set(number, values);
  }
  return fields;
}

/** What each record inside an aggregate has of its own. */
function unpack(aggregate: Buffer): Partial<KinesisStreamRecordPayload>[] {
  const message = aggregate.subarray(magicBytes, -checksumBytes);
  const checksum = process.getBuiltinModule("node:crypto").createHash("md5").update(message).digest();
  if (!checksum.equals(aggregate.subarray(-checksumBytes))) throw damaged("its checksum is wrong");

  const fields = readFields(message);
  const [partitionKeys, hashKeys] = [aggregateFields.partitionKeys, aggregateFields.explicitHashKeys].map(
    (number) => fields.get(number)?.map(String) ?? [],
  );
  return (fields.get(aggregateFields.records) ?? []).map((packed, subSequenceNumber) => {
    const own = Buffer.isBuffer(packed) ? readFields(packed) : undefined;
    const data = own?.get(recordFields.data)?.[0];
    const partitionKey = partitionKeys?.[Number(own?.get(recordFields.partitionKeyIndex)?.[0] ?? 0)];
    if (!Buffer.isBuffer(data) || partitionKey === undefined) throw damaged("a record in it has no data or no key");
    const explicitHashKey = hashKeys?.[Number(own?.get(recordFields.explicitHashKeyIndex)?.[0])];
    return {
      data: data.toString("base64"),
      partitionKey,
      subSequenceNumber,
      ...(explicitHashKey && { explicitHashKey }),
    };
  });
}

function expand(item: Item): Item[] {
  const known = identifyRecord(item.record);
  if (known?.source !== "kinesis") return [item];
  const { record } = known;
  const payload = kinesisPayloadOf(record);
  const data = Buffer.from(payload.data, "base64");
  if (!isAggregate(data)) return [item];
  try {
    return unpack(data).map((own, index) => {
      const members = "kinesis" in record ? { kinesis: { ...payload, ...own } } : own;
      // They share a sequence number, so this is the id that tells them apart.
      return { ...item, record: { ...record, ...members, eventID: `${record.eventID}:${index}` } };
    });
  } catch (thrown) {
    return [{ ...item, error: toError(thrown) }];
  }
}

/** The batch with each KPL aggregate replaced by the records inside it. */
export function deaggregate(batch: Batch): Batch {
  const expanded = new Map(batch.items.map((item) => [item, expand(item)]));
  const replace = (items: Item[]) => items.flatMap((item) => expanded.get(item) as Item[]);
  return { ...batch, items: replace(batch.items), lanes: batch.lanes.map(replace) };
}
