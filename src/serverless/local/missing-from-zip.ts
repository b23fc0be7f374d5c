// Finds Node's errors about a missing file or package in what a packaged function prints, and gives the cure of each.
import { existsSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { findPackage, packageNameIn, packageOfFile } from "../package/installed.js";
import type { LocalFunction } from "./local-function.js";

const missingFile = /ENOENT: no such file or directory, \w+ '([^'\n]+)'/g;
const missingModule = /Cannot find (?:module|package) '([^'\n]+)'/g;

function cureForPackage(name: string, serviceDir: string): string {
  const cure = `add it to custom.interceptors.external, or to esbuild.external there if a layer provides it.`;
  return `${name} is not in the zip. ${findPackage(name, serviceDir) ? "To ship it," : `Run npm install ${name}. If that is not enough,`} ${cure}`;
}

function cureForFile(path: string, taskRoot: string, serviceDir: string): string | undefined {
  if (path.startsWith("/opt/")) return `${path} would be in a layer, and a local run has none.`;
  const file = resolve(taskRoot, path.replace(/^\/var\/task\//, "./"));
  const inZip = relative(taskRoot, file).replaceAll("\\", "/");
  if (inZip.startsWith("../")) return undefined;
  if (existsSync(file))
    return `${path} is in the zip, which a local run unpacks elsewhere. Start the path from process.env.LAMBDA_TASK_ROOT.`;
  const owner = packageOfFile(file);
  if (owner)
    return `${inZip} is not in the zip. Add ${owner.name} to custom.interceptors.external, and see that no pattern in package.patterns leaves the file out.`;
  const source = ["", ".js", ".json"]
    .map((extension) => inZip + extension)
    .find((each) => existsSync(join(serviceDir, each)));
  if (!source)
    return `${inZip} is neither in the zip nor in the service. If a build makes it, run that first, and add it to package.patterns.`;
  return `${source} is not in the zip. Add "${source}${statSync(join(serviceDir, source)).isDirectory() ? "/**" : ""}" to package.patterns.`;
}

/** A line for each file or package that the text says is missing. There are none unless the function runs from its zip. */
export function curesFor(text: string, { taskRoot, serviceDir, folderInZip = "" }: LocalFunction): string[] {
  if (!taskRoot) return [];
  const cures = [...text.matchAll(missingFile)].map(([, path = ""]) => cureForFile(path, taskRoot, serviceDir));
  for (const [, path = ""] of text.matchAll(missingModule)) {
    if (/^[\w@][^:]*$/.test(path)) cures.push(cureForPackage(packageNameIn(path), serviceDir));
    else cures.push(cureForFile(path.startsWith(".") ? join(folderInZip, path) : path, taskRoot, serviceDir));
  }
  if (/invalid ELF header|not a mach-o file|not a valid Win32 application|wrong ELF class/i.test(text)) {
    cures.push(
      "The zip has binaries for Lambda, which this machine cannot load. Run --packaged on Linux, with the function's architecture.",
    );
  }
  return cures.filter((cure) => cure !== undefined);
}
