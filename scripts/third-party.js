// Builds what the Serverless plugin takes from other packages into one file, so that the library has no dependency.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const file = "serverless/package/third-party";

/** Some of those packages are CommonJS, and require Node's own modules. */
const requireBanner = 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);';

function licenceOf(folder) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const licence = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!licence) throw new Error(`${name} has no licence file, so it cannot be built into the plugin`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, "utf8").trim()}\n`;
}

/** Writes that file for one module format, and the licences beside it. */
export async function buildThirdParty(format) {
  const { metafile } = await build({
    entryPoints: [`src/${file}.ts`],
    outfile: `dist/${format}/${file}.js`,
    banner: { js: `// The licences of this code are in third-party.txt.\n${format === "esm" ? requireBanner : ""}` },
    bundle: true,
    format,
    platform: "node",
    target: "node20",
    metafile: true,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [],
  );
  writeFileSync(`dist/${format}/${file}.txt`, [...new Set(folders)].sort().map(licenceOf).join("\n---\n\n"));
}
