import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { root, run } from "./process.js";

export const compilers = ["typescript", "typescript-5"];

/** The README, the guide for contributors and the pages of the manual. */
export const docPages = () => [
  "README.md",
  "CONTRIBUTING.md",
  "functions/README.md",
  ...readdirSync(join(root, "docs"))
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];

/** Every TypeScript sample in those, as a file named after where it stands. Those with a title are run in test/e2e. */
export function docSamples() {
  return docPages().flatMap((page) =>
    [...readFileSync(join(root, page), "utf8").matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => [
      `${page.replace(/\W/g, "-")}-${index + 1}.ts`,
      `${code}\nexport {};\n`,
    ]),
  );
}

/** The files of one of the project's folders, as name and code. */
export const filesIn = (folder) =>
  readdirSync(join(root, folder)).map((file) => [file, readFileSync(join(root, folder, file), "utf8")]);

/** Whether a sample imports a package that the tests of an install leave out. test/e2e compiles those. */
export const needsE2ePackages = ([, code]) =>
  /from "(@jest|@opentelemetry\/sdk|@middy|kysely|@prisma|@aws-lambda-powertools\/tracer|hono|@trpc|@modelcontextprotocol|express|@aws\/durable|aws-cdk-lib)/.test(
    code,
  );

/** Makes a folder that has just these files, given as name and code. */
export function writeFiles(folder, files) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [file, code] of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), code);
  }
}

/** Type-checks files, given as name and code, as a strict project in `folder`. */
export function compile(compiler, folder, files, options) {
  writeFiles(folder, files);
  const usual = {
    strict: true,
    module: "nodenext",
    target: "es2022",
    noEmit: true,
    skipLibCheck: true,
    types: ["node"],
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions: { ...usual, ...options } }));
  return run(process.execPath, [`node_modules/${compiler}/bin/tsc`, "-p", folder]);
}
