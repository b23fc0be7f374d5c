import { join } from "node:path";
import { root, run } from "../support/process.js";

const programs = 4000;

test("every part agrees with every other", async () => {
  const { stdout } = await run(process.execPath, [join(root, "test/simulation/simulate.js"), `${programs}`]);
  const report = JSON.parse(stdout);
  expect(report).toEqual({ programs, reached: expect.any(Object) });
  for (const situation of ["commit done", "rollback", "keyed", "counted", "inner answer", "client left"]) {
    expect(report.reached[situation]).toBeGreaterThan(40);
  }
});
