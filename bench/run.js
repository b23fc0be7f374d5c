// With no arguments it measures everything and rewrites the figures and the chart in docs/. With a word, it only
// prints the comparisons and sections whose name has that word.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./bundle.js";
import { comparisons } from "./comparisons.js";
import { chart, comparisonTable } from "./report.js";
import { sections } from "./sections.js";

const [only] = process.argv.slice(2);
// The check of a batch includes a record that fails, which is logged.
const progress = console.error;
console.error = () => {};

async function measureEach(measures) {
  const results = {};
  for (const [name, measure] of Object.entries(measures).filter(([name]) => name.includes(only ?? ""))) {
    progress(name);
    results[name] = await measure();
  }
  return results;
}

const compared = await measureEach(comparisons);
const written = {
  ...(Object.keys(compared).length > 0 && { comparison: comparisonTable(compared) }),
  ...(await measureEach(sections)),
};
console.log(Object.values(written).join("\n\n"));

if (!only) {
  const page = join(root, "docs/performance.md");
  const fill = (_, name) => `<!-- ${name} -->\n${written[name]}\n<!-- /${name} -->`;
  writeFileSync(page, readFileSync(page, "utf8").replace(/<!-- (\w+) -->.*?<!-- \/\1 -->/gs, fill));
  writeFileSync(join(root, "docs/cold-start.svg"), chart(Object.entries(compared).slice(0, 2)));
}
