import { jest } from "@jest/globals";

/** Collects the lines of JSON that this test writes to stdout. */
export function captureLines() {
  const lines = [];
  jest.spyOn(process.stdout, "write").mockImplementation((text) => {
    if (text.indexOf("\n") !== text.length - 1) throw new Error(`Not exactly one line: ${text}`);
    return lines.push(JSON.parse(text)) > 0;
  });
  return lines;
}
