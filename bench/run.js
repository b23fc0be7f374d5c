// Measures everything and rewrites the figures in docs/performance.md. With a word, it measures only the rows and sections
// whose name has that word, and rewrites only whole sections.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./bundle.js";
import { comparisons } from "./comparisons.js";
import { comparisonTable } from "./report.js";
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

if (only) delete written.comparison;
const page = join(root, "docs/performance.md");
const fill = (old, name) => (written[name] ? `<!-- ${name} -->\n${written[name]}\n<!-- /${name} -->` : old);
writeFileSync(page, readFileSync(page, "utf8").replace(/<!-- (\w+) -->.*?<!-- \/\1 -->/gs, fill));
