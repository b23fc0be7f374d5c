// Which functions can be built together. esbuild then reads each file once, and still links each bundle by itself.
import { posix } from "node:path";
import { placeIn } from "./layout.js";
import { sdkNames } from "./packages.js";
import type { Planned } from "./planner.js";

/** Functions for one build. */
export interface Group {
  members: [Planned, ...Planned[]];
  /** Whether it is split into chunks. Then it has one function, since chunks that two share would run in another order. */
  isSplit: boolean;
}

/** The path from a folder of a zip to its root, with a slash at the end. */
export const pathToRoot = (folder: string): string => `${posix.relative(`/${folder}`, "/") || "."}/`;

/** Whether a function has an `import()` of something that is bundled. The SDK's own do not count, and were not surveyed. */
function hasChunks({ plan: { bundled, code } }: Planned): boolean {
  const edges = [...bundled]
    .filter((file) => code.survey.isLive(code.entry, file))
    .flatMap((file) => code.survey.edgesOf(file));
  return edges.some(
    ({ kind, to, specifier }) => kind === "dynamic-import" && (to ? bundled.has(to) : sdkNames.test(specifier)),
  );
}

/** All that a build does alike for its functions: its options, and whether and where each package ships. */
function choicesOf({ entry, plan }: Planned, folder: string): Map<string, string> {
  const choices = new Map([["options", `${entry.format} ${entry.target.nodeVersion} ${pathToRoot(folder)}`]]);
  for (const file of plan.code.survey.reach(plan.code.entry)) {
    const owner = plan.code.survey.packages.ownerOf(file);
    if (!owner || choices.has(owner.folder)) continue;
    choices.set(owner.folder, `${placeIn(plan.shipped, owner)} ${placeIn(plan.copies, owner)}`);
  }
  return choices;
}

/** Puts each function into the first group that agrees with it. `folderOf` says where its bundle goes. */
export function groupsOf(
  functions: readonly Planned[],
  folderOf: (planned: Planned) => string,
  maySplit: boolean,
): Group[] {
  const split: Group[] = [];
  const shared: (Group & { choices: Map<string, string> })[] = [];
  for (const planned of functions) {
    if (maySplit && planned.entry.format === "esm" && hasChunks(planned)) {
      split.push({ members: [planned], isSplit: true });
      continue;
    }
    const choices = choicesOf(planned, folderOf(planned));
    const group = shared.find((other) =>
      [...choices].every(([key, choice]) => (other.choices.get(key) ?? choice) === choice),
    );
    if (group) {
      group.members.push(planned);
      for (const [key, choice] of choices) group.choices.set(key, choice);
    } else {
      shared.push({ members: [planned], isSplit: false, choices });
    }
  }
  return [...shared, ...split];
}
