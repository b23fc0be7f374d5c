const preloading = /(?:^|\s)(?:--require|-r|--import|--loader|--experimental[-_]loader)(?:=|\s+)(?:"([^"]*)"|(\S+))/g;

/** The modules that a value of NODE_OPTIONS has Node load before the handler. */
export function preloadsIn(nodeOptions = ""): string[] {
  return [...nodeOptions.matchAll(preloading)].map(([, quoted, plain]) => quoted ?? plain ?? "");
}

/** A value of NODE_OPTIONS without the modules that fail the test. */
export function withPreloads(nodeOptions: string, isKept: (path: string) => boolean): string {
  return nodeOptions.replace(preloading, (all, quoted, plain) => (isKept(quoted ?? plain) ? all : ""));
}

/** Whether NODE_OPTIONS turns `require` of an ES module on. Lambda has it off. */
export const canRequireModules = (nodeOptions = ""): boolean =>
  /(^|\s)--(experimental-)?require-module(\s|$)/.test(nodeOptions);
