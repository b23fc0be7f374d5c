import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { lambdaContext } from "../dist/esm/testing/index.js";
import { bundle, root } from "./bundle.js";

const rounds = { cold: 31, load: 31, warm: 7 };

/** Runs one measurement in a fresh process. */
export function measureOnce(task, env = {}) {
  const flags = task.mode === "heap" ? ["--expose-gc"] : [];
  const { output, status } = spawnSync(process.execPath, [...flags, join(root, "bench/subject.js")], {
    input: JSON.stringify(task),
    stdio: ["pipe", "ignore", "inherit", "pipe"],
    env,
  });
  if (status !== 0) throw new Error(`${task.path} failed`);
  return JSON.parse(output[3]);
}

/** The median for each task. The tasks take turns, so that a slow spell of the machine hits them all. */
export function medians(tasks, env) {
  const entries = Object.entries(tasks);
  const samples = new Map(entries.map(([name]) => [name, []]));
  for (let round = 0; round < rounds[entries[0][1].mode]; round++) {
    for (const [name, task] of entries) samples.get(name).push(measureOnce(task, env).value);
  }
  return Object.fromEntries(
    [...samples].map(([name, values]) => [name, values.sort((a, b) => a - b)[values.length >> 1]]),
  );
}

/** Bundles each contender of a group, and checks its answers. */
export async function contenders(group, workload, settings) {
  const checked = {};
  for (const file of readdirSync(join(root, "bench/contenders", group))) {
    const name = file.replace(".js", "");
    const built = await bundle(`${group}-${name}`, `export * from "./contenders/${group}/${file}";`);
    const { handler, create } = await import(built.path);
    const subject = handler ?? create(settings);
    await workload
      .check((event) => subject(structuredClone(event), lambdaContext()))
      .catch((cause) => {
        throw new Error(`${group}/${file} gave a wrong answer`, { cause });
      });
    checked[name] = { ...built, settings, event: workload.event };
  }
  return checked;
}

/** Maps the values of an object. */
export const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]));
