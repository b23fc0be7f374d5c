// A native module cannot be bundled, and runs only on the system and processor that it was compiled for.
import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { SetupError } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { settingWith } from "../settings.js";
import { filesOf, findPackage, type Installed, packageAt, packageOfFile } from "./installed.js";

/** Each architecture as npm names it, and as the header of a Linux binary numbers it. */
const processors = { x86_64: { cpu: "x64", elfMachine: 62 }, arm64: { cpu: "arm64", elfMachine: 183 } };

/** The packages that hold a package's binary for one Linux or another, as sharp has them. */
const binaryPackagesOf = ({ manifest }: Installed): string[] =>
  Object.keys(manifest.optionalDependencies ?? {}).filter((name) => /linux.*(x64|arm64)/.test(name));

const isBuiltFromSource = ({ folder }: Installed) => existsSync(join(folder, "binding.gyp"));

const binariesOf = ({ folder }: Installed) => filesOf(folder).filter((file) => file.endsWith(".node"));

/** Kept, since each function of a service asks about the same packages. */
const nativeFolders = new Map<string, boolean>();

function isNative(name: string, folder: string): boolean {
  let answer = nativeFolders.get(folder);
  if (answer === undefined) {
    const installed = packageAt(name, folder);
    answer = isBuiltFromSource(installed) || binaryPackagesOf(installed).length > 0 || binariesOf(installed).length > 0;
    nativeFolders.set(folder, answer);
  }
  return answer;
}

/** Refuses a bundle that has taken in files of a native module. It would work until it is loaded. */
export function refuseBundledNativeModules(target: NodeFunction, files: readonly string[]): void {
  const names = new Set<string>();
  for (const file of files) {
    const { folder, name } = packageOfFile(file) ?? {};
    // The package that holds only a binary is shipped with the one that loads it.
    if (folder && name && isNative(name, folder) && !packageAt(name, folder).manifest.cpu) names.add(name);
  }
  if (names.size === 0) return;
  throw new SetupError(
    `Function ${target.name} uses ${[...names].join(", ")}, which has native code and cannot be bundled. Add it to ${settingWith("external", [...names])}`,
  );
}

/** Whether a package's own `os`, `cpu` and `libc` allow it on this function's system. */
export function suitsLambda({ manifest }: Installed, { architecture }: NodeFunction): boolean {
  function allows(field: string | string[] | undefined, value: string): boolean {
    const listed = [field ?? []].flat();
    return !listed.includes(`!${value}`) && (listed.includes(value) || listed.every((entry) => entry.startsWith("!")));
  }
  return (
    allows(manifest.os, "linux") && allows(manifest.cpu, processors[architecture].cpu) && allows(manifest.libc, "glibc")
  );
}

function isLinuxBinaryFor({ architecture }: NodeFunction, file: string): boolean {
  const header = Buffer.alloc(20);
  const descriptor = openSync(file, "r");
  try {
    readSync(descriptor, header, 0, header.length, 0);
  } finally {
    closeSync(descriptor);
  }
  return (
    header.toString("latin1", 0, 4) === "\x7fELF" && header.readUInt16LE(18) === processors[architecture].elfMachine
  );
}

function canRun(installed: Installed, target: NodeFunction): boolean {
  if (!suitsLambda(installed, target)) return false;
  if (!isNative(installed.name, installed.folder)) return true;
  const binaries = binariesOf(installed).filter((file) => !/musl|android/.test(file));
  // Native loaders prefer a binary that was compiled locally to a prebuilt one.
  const compiledHere = binaries.filter((file) => file.startsWith("build/"));
  const loaded = compiledHere.length > 0 ? compiledHere : binaries;
  if (loaded.some((file) => isLinuxBinaryFor(target, join(installed.folder, file)))) return true;
  return binaryPackagesOf(installed).some((name) => {
    const holder = findPackage(name, installed.folder);
    return holder !== undefined && suitsLambda(holder, target);
  });
}

/** Refuses to ship a package that has no binary for the function's architecture. */
export function refuseUnsuitedBinary(installed: Installed, target: NodeFunction): void {
  if (canRun(installed, target)) return;
  const { cpu } = processors[target.architecture];
  const install =
    binaryPackagesOf(installed).length > 0
      ? `Run npm install --os=linux --cpu=${cpu} --libc=glibc ${installed.name} (under pnpm, set supportedArchitectures)`
      : `Install it on Linux for ${cpu}, with its install script allowed`;
  throw new SetupError(
    `Function ${target.name} runs on Linux for ${target.architecture}, and ${installed.name} is installed with no binary for that. ${install}, or change the function's architecture`,
  );
}
