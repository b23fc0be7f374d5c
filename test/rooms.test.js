// The folders are the architecture: each room imports only those above it.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { root } from "./support/process.js";

const rooms = ["utils/", "payloads/", "engine/chain/", "engine/outcome/", "engine/wrapping/", "core/"];

/** The entry points that each other one may import. */
const entryPoints = {
  authorizer: ["http"],
  batch: [],
  esbuild: [],
  event: [],
  http: [],
  idempotency: ["http"],
  middy: ["http"],
  observability: ["http"],
  parameters: [],
  pg: ["idempotency"],
  server: ["http", "stream"],
  serverless: ["esbuild", "http", "stream", "testing"],
  stream: ["http"],
  testing: ["http", "stream"],
};

const files = readdirSync(join(root, "src"), { recursive: true }).filter(
  (file) => file.endsWith(".ts") && file !== "index.ts",
);
const sourceOf = (file) => readFileSync(join(root, "src", file), "utf8");
const importsOf = (file) =>
  Array.from(sourceOf(file).matchAll(/^(?:import|export|\}).* from "(\..*)";$/gm), ([, path]) =>
    posix.join(posix.dirname(file), path),
  );

function mayImport(file, imported) {
  const [from, to] = [file, imported].map((path) => rooms.findIndex((room) => path.startsWith(room)));
  if (from >= 0) return to >= 0 && to <= from;
  const [own, other] = [file, imported].map((path) => path.split("/")[0]);
  return to >= 0 || own === other || entryPoints[own].includes(other);
}

test("each file imports only from its own room and those above it", () => {
  const wrong = files.flatMap((file) =>
    importsOf(file)
      .filter((path) => !mayImport(file, path))
      .map((path) => `${file}: ${path}`),
  );
  expect(wrong).toEqual([]);
  expect(importsOf("engine/chain/clock.ts")).toContain("utils/within.js");
  expect(mayImport("engine/chain/clock.ts", "engine/outcome/verdict.js")).toBe(false);
});

test("no file adds members to another's interface, and no two slots share a name", () => {
  expect(files.filter((file) => /^declare module/m.test(sourceOf(file)))).toEqual([]);
  const names = files.flatMap((file) =>
    Array.from(sourceOf(file).matchAll(/ slot<.*>\(\s*"(\w+)"/g), ([, name]) => name),
  );
  expect(names).toContain("exchange");
  expect(new Set(names).size).toBe(names.length);
});
