import { eachRecord } from "lambda-interceptors/batch";

export const handler = eachRecord(async (record) => {
  if (!JSON.parse(record.body).item) throw new Error("No item");
});
