const closers = new Set<() => Promise<void>>();

async function closeAll(): Promise<void> {
  // A listener keeps the signal from ending the process. If the user has one too, the end is theirs to decide.
  const isOnlyListener = process.listenerCount("SIGTERM") === 1;
  await Promise.all(Array.from(closers, (close) => close()));
  if (isOnlyListener) process.exit(0);
}

/** Has SIGTERM close a server, and gives the way to undo that. All servers share one listener. */
export function closeOnSigterm(close: () => Promise<void>): () => void {
  if (closers.size === 0) process.prependListener("SIGTERM", closeAll);
  closers.add(close);
  return () => {
    closers.delete(close);
    if (closers.size === 0) process.off("SIGTERM", closeAll);
  };
}
