import { availableParallelism } from "node:os";

/** Maps a list a few items at a time, which keeps every processor busy and bounds the memory. */
export async function inTurns<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const size = 2 * availableParallelism();
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += size) {
    results.push(...(await Promise.all(items.slice(start, start + size).map(map))));
  }
  return results;
}
