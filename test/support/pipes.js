/** A batch as EventBridge Pipes delivers it: a bare array, in which a Kinesis record is flat. */
export const throughPipes = ({ Records }) => Records.map(({ kinesis, ...record }) => ({ ...record, ...kinesis }));
