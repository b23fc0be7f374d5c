// A native module cannot be bundled, and runs only on the system and processor that it was compiled for.
import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import type { NodeFunction } from "../node-function.js";
import { filesOf, findPackage, type Installed } from "./installed.js";

/** Each architecture as npm names it, and as the header of a Linux binary numbers it. */
const processors = { x86_64: { cpu: "x64", elfMachine: 62 }, arm64: { cpu: "arm64", elfMachine: 183 } };

/** The packages that hold a package's binary for one Linux or another, as sharp has them. */
const binaryPackagesOf = ({ manifest }: Installed): string[] =>
  Object.keys(manifest.optionalDependencies ?? {}).filter((name) => /linux.*(x64|arm64)/.test(name));

const isBuiltFromSource = ({ folder }: Installed) => existsSync(join(folder, "binding.gyp"));

const binariesOf = ({ folder }: Installed) => filesOf(folder).filter((file) => file.endsWith(".node"));

/** Whether a package has native code, or has it in a package for each system. */
export const isNative = (installed: Installed): boolean =>
  isBuiltFromSource(installed) || binaryPackagesOf(installed).length > 0 || binariesOf(installed).length > 0;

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

/** Whether a native package is installed with a binary for the function's system. */
export function hasBinaryFor(installed: Installed, target: NodeFunction): boolean {
  if (!suitsLambda(installed, target)) return false;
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

/** Says that a package has no such binary, and how to get one. */
export function missingBinary(installed: Installed, target: NodeFunction): string {
  const { cpu } = processors[target.architecture];
  let install = `Install it on Linux for ${cpu}, with its install script allowed`;
  if (installed.name.startsWith(".")) install = `Generate it again for Linux on ${cpu}`;
  if (binaryPackagesOf(installed).length > 0) {
    install = `Run npm install --os=linux --cpu=${cpu} --libc=glibc ${installed.name} (under pnpm, set supportedArchitectures)`;
  }
  return `runs on Linux for ${target.architecture}, and ${installed.name} is installed with no binary for that. ${install}, or change the function's architecture`;
}
