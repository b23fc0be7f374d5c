let isWarm = false;

/** True once in a process, and only where Lambda started that process for a waiting caller. */
export function takeColdStart(): boolean {
  if (isWarm) return false;
  isWarm = true;
  return (process.env.AWS_LAMBDA_INITIALIZATION_TYPE ?? "on-demand") === "on-demand";
}
