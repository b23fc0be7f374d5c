import { startDynamoDb } from "../../scripts/local/emulators.js";

/** Runs dynalite with an idempotency table for this test file. The result is filled in before the first test. */
export function idempotencyTable() {
  const access = { table: "idempotency" };
  beforeAll(async () => {
    const table = {
      TableName: access.table,
      BillingMode: "PAY_PER_REQUEST",
      KeySchema: [{ AttributeName: "id", KeyType: "HASH" }],
      AttributeDefinitions: [{ AttributeName: "id", AttributeType: "S" }],
    };
    Object.assign(access, await startDynamoDb([table]));
  });
  afterAll(() => access.stop());
  return access;
}
