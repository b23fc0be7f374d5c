// Where the shipped packages lie in a zip. A zip has no links, so pnpm's layout is redone.
import { SetupError } from "../framework.js";
import type { Installed } from "./installed.js";

/** Each folder of a zip's node_modules, with a slash at its end, and the package that goes there. */
export type Layout = Map<string, Installed>;

/** Only a cycle of conflicting versions nests this deep, and that would never end. */
const maxNesting = 20;

/** The package that Node would find in the zip, for a package that lies at `place`. */
function visibleFrom(layout: Layout, place: string, name: string): Installed | undefined {
  const found = layout.get(`${place}node_modules/${name}/`);
  return found || place === "" ? found : visibleFrom(layout, place.slice(0, place.lastIndexOf("node_modules/")), name);
}

/** Where a package lies. Any copy of its version stands for it. */
export function placeIn(layout: Layout, { id }: Installed): string | undefined {
  for (const [place, installed] of layout) if (installed.id === id) return place;
  return undefined;
}

/** The place for a package that has none yet: the top if that is free, and otherwise one that only a full path leads to. */
export function freePlaceFor(layout: Layout, { name }: Installed): string {
  let place = `node_modules/${name}/`;
  for (let count = 2; layout.has(place); count++) place = `node_modules/.versions/${count}/node_modules/${name}/`;
  return place;
}

/** Lays out some packages with all that they need. Of two with one name, the earlier gets the top. */
export function layOut(roots: readonly Installed[], needsOf: (dependent: Installed) => Installed[]): Layout {
  const layout: Layout = new Map();
  const waiting: string[] = [];
  function put(place: string, installed: Installed): void {
    layout.set(place, installed);
    waiting.push(place);
  }
  // Every package is placed before its own dependencies are, so that none of those hides what it needs.
  function placeNeeds(): void {
    for (let place = waiting.shift(); place !== undefined; place = waiting.shift()) {
      const dependent = layout.get(place) as Installed;
      for (const needed of needsOf(dependent)) {
        const visible = visibleFrom(layout, place, needed.name);
        if (visible?.id === needed.id) continue;
        if (place.split("node_modules/").length > maxNesting) {
          throw new SetupError(
            `${dependent.name} and ${needed.name} need each other in several versions: run npm dedupe`,
          );
        }
        put(`${visible ? place : ""}node_modules/${needed.name}/`, needed);
      }
    }
  }

  for (const root of roots) if (!layout.has(`node_modules/${root.name}/`)) put(`node_modules/${root.name}/`, root);
  placeNeeds();
  for (const root of roots) {
    if (!placeIn(layout, root)) put(freePlaceFor(layout, root), root);
    placeNeeds();
  }
  return layout;
}
