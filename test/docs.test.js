import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { compile, compilers, docPages, docSamples } from "./support/compile.js";
import { root, run } from "./support/process.js";

const read = (page) => readFileSync(join(root, page), "utf8");
const prose = (page) => read(page).replace(/^```.*?^```/gms, "");
const anchorsOf = (page) =>
  Array.from(prose(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(docPages())("every link in %s leads somewhere", (page) => {
  const broken = [...prose(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the index names every function that is exported", async () => {
  const entries = Object.keys(JSON.parse(read("package.json")).exports).filter((entry) => entry !== "./package.json");
  const modules = [];
  for (const entry of entries) modules.push(await import(join("lambda-interceptors", entry)));
  const index = read("docs/README.md");
  expect(modules.flatMap(Object.keys).filter((name) => name !== "default" && !index.includes(`\`${name}\``))).toEqual(
    [],
  );
});

test("the reference is up to date: if not, run npm run reference", async () => {
  const { stdout, stderr } = await run(process.execPath, ["scripts/reference.js", "--print"]);
  expect(stderr).toBe("");
  expect(read("docs/reference.md")).toBe(stdout);
});

test.each(compilers)("on %s, each compiler error has the message that its page gives", async (compiler) => {
  const samples = docSamples().filter(([name]) => name.includes("compiler-errors"));
  const messages = Array.from(read("docs/compiler-errors.md").matchAll(/^## "(.*)"/gm), ([, message]) => message);
  const unsuppressed = samples.map(([name, code]) => [name, code.replace("@ts-expect-error", "")]);
  const errors = (await compile(compiler, join(root, ".build/compiler-errors"), unsuppressed)).stdout.split(/^(?=\S)/m);
  expect(errors).toEqual(messages.slice(0, 3).map((message) => expect.stringContaining(message)));
});
