// pgStore meets the same contract in test/e2e, on a real Postgres.
import { memoryStore } from "lambda-interceptors/idempotency";
import { dynamoDbStore } from "lambda-interceptors/idempotency/dynamodb";
import { idempotencyTable } from "../support/dynalite.js";
import { testStore } from "../support/store-contract.js";

const dynamo = idempotencyTable();

describe("memoryStore", () => testStore(() => memoryStore()));
describe("dynamoDbStore", () => testStore(() => dynamoDbStore({ client: dynamo.client, table: dynamo.table })));
