import { relative } from "node:path";
import type { FrameworkLog } from "../framework.js";
import type { Plan } from "./plan.js";

/** Says in one line which packages have been shipped, and under `--verbose` why. */
export function reportShipped(plans: readonly Plan[], log: FrameworkLog): void {
  const reasons = new Map<string, string>();
  const all = new Set<string>();
  for (const { chosen, shipped } of plans) {
    // A package's own reason comes last, and says more than that another may load it.
    for (const { installed, reason } of chosen) reasons.set(installed.name, reason);
    for (const { name } of shipped.values()) all.add(name);
  }
  for (const [file, { name, folder }] of plans.flatMap(({ askingFiles }) => [...askingFiles])) {
    if (!reasons.has(name)) reasons.set(name, `it is bundled, but ${relative(folder, file)} asks where it lies`);
  }
  if (reasons.size === 0) return;

  const names = [...reasons.keys()].sort();
  const others = [...all].filter((name) => !reasons.has(name)).sort();
  const rest =
    others.length > 0 ? `, and ${others.length} more that ${names.length > 1 ? "they need" : "it needs"}` : "";
  log.notice?.(`Shipped beside the bundles: ${names.join(", ")}${rest}. --verbose says why.`);
  for (const name of names) log.info?.(`${name} is shipped because ${reasons.get(name)}`);
  if (others.length > 0) log.info?.(`Those need ${others.join(", ")}`);
}
