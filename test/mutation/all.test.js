// The chain's and the batch's tests as one file. Jest loads every module afresh for each file and each mutant, which
// would otherwise take most of the time.
import { readdirSync } from "node:fs";

const declaring = ["describe", "test", "beforeAll", "beforeEach", "afterEach", "afterAll"];
const real = Object.fromEntries(declaring.map((name) => [name, globalThis[name]]));

let hasOneFailed = false;

/** One failure kills a mutant, and Jest cannot stop inside a file. */
const unlessOneFailed =
  (body) =>
  async (...parameters) => {
    if (hasOneFailed) return;
    hasOneFailed = true;
    await body(...parameters);
    hasOneFailed = false;
  };

const bailing = (declare) => (title, body) => declare(title, unlessOneFailed(body));
const quick = { ...real, test: Object.assign(bailing(real.test), { each: (table) => bailing(real.test.each(table)) }) };

/** What a file declares, held back so that its hooks can be kept to its own tests. */
async function declarationsIn(file) {
  const declarations = [];
  const holding =
    (declare) =>
    (...parameters) =>
      declarations.push(() => declare(...parameters));
  for (const name of declaring) {
    globalThis[name] = Object.assign(holding(quick[name]), { each: (table) => holding(quick[name].each(table)) });
  }
  await import(`../${file}`);
  Object.assign(globalThis, quick);
  return declarations;
}

const filesIn = (folder) => readdirSync(new URL(`../${folder}`, import.meta.url)).map((file) => `${folder}/${file}`);
const files = [
  ...filesIn("chain"),
  ...filesIn("batch"),
  "core/timeout.test.js",
  "core/transaction.test.js",
  "core/commit-time.test.js",
  "core/lost-commit.test.js",
  "core/causes.test.js",
  "core/copies.test.js",
];

const slowestLast = [
  ...files.filter((file) => !file.includes("property")),
  ...files.filter((file) => file.includes("property")),
];

// A recipe of the manual's runs against the build, which has no mutants.
for (const file of slowestLast.filter((name) => name.endsWith(".test.js") && !name.includes("recipes"))) {
  const declarations = await declarationsIn(file);
  describe(file, () => {
    for (const declare of declarations) declare();
  });
}
