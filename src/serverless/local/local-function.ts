/** All that a local run knows of its function. It is written to disk, since a worker or a child process reads it. */
export interface LocalFunction {
  name: string;
  /** Where `latest.json` says which bundle is the newest. */
  folder: string;
  serviceDir: string;
  exportPath: string[];
  nodeVersion: number;
  timeoutMs: number;
  hasLayers: boolean;
  /** Set by `--trace`. */
  trace?: { hasColour: boolean } | undefined;
  /** Set by serverless-offline's `--noTimeout`. */
  hasNoTimeout?: boolean | undefined;
  /** Set for `invoke local`. For a request or a message we print the answer, and for `--data` Serverless does. */
  sends?: "request" | "message" | "data" | undefined;
  /** Set if `invoke local` has one of our flags. Then the run fails where Lambda would, and otherwise it warns. */
  isStrict?: boolean | undefined;
  /** Set by `--packaged`: the folder into which the zip has been unpacked. */
  taskRoot?: string | undefined;
  /** The bundle's folder there, from which it loads a relative path. */
  folderInZip?: string | undefined;
}

/** Prints a warning from where Serverless's log is out of reach. */
export const warn = (text: string): void => void process.stderr.write(`Warning: ${text}\n`);

/** Says that the function does what Lambda would refuse. In a strict run it throws. */
export function departs({ isStrict }: LocalFunction, problem: string): void {
  if (isStrict) throw new Error(problem);
  warn(problem);
}
