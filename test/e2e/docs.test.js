import { join } from "node:path";
import { compile, compilers, docSamples, needsE2ePackages } from "../support/compile.js";
import { root } from "../support/process.js";

test.each(compilers)("the samples that use Middy, the CDK or the durable SDK compile on %s", async (compiler) => {
  const samples = docSamples().filter(needsE2ePackages);
  const paths = {
    "lambda-interceptors": [join(root, "dist/esm/index.d.ts")],
    "lambda-interceptors/*": [join(root, "dist/esm/*/index.d.ts")],
  };
  expect(samples.length).toBeGreaterThan(1);
  expect(await compile(compiler, join(root, "test/e2e/.build/samples"), samples, { paths })).toMatchObject({
    code: 0,
    stdout: "",
  });
});
