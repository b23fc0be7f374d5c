import { eachRecord, recordJson } from "lambda-interceptors/batch";
import { dynamoDbEvent, invoke } from "lambda-interceptors/testing";
import { printed, silence } from "../support/chain.js";

/** The body for a DynamoDB image, given in attribute-value form. */
async function bodyOf(image) {
  const event = dynamoDbEvent([{ keys: { id: "1" }, newImage: {} }]);
  event.Records[0].dynamodb.NewImage = image;
  let body;
  const keep = (_record, _context, { state }) => {
    body = state.body;
  };
  await invoke(eachRecord(keep, [recordJson()]), event);
  return body;
}

test.each([
  ["0.0001234567890123450000", 0.000123456789012345],
  ["1.23456789012345E+100", 1.23456789012345e100],
  ["1.50", 1.5],
  ["0.30000000000000004", 0.30000000000000004],
  ["1.0000000000000000001", "1.0000000000000000001"],
  ["1.2345678901234567890", "1.2345678901234567890"],
])("the number %s is %p", async (N, expected) => {
  expect(await bodyOf({ n: { N } })).toEqual({ n: expected });
});

test("an attribute called __proto__ fails its record", async () => {
  const errors = silence();
  expect(await bodyOf(JSON.parse('{"__proto__":{"M":{"admin":{"BOOL":true}}}}'))).toBeUndefined();
  expect(printed(errors)).toContain("the forbidden key __proto__");
});
