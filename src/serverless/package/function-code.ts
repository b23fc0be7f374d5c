// The code that one function reaches, sorted by whom it belongs to.
import { existsSync } from "node:fs";
import { dependenciesOf, type Installed, manifestFolderOf, packageAt } from "./installed.js";
import type { Edge, Survey } from "./survey.js";

/** A package that a function reaches. */
export interface Reached {
  installed: Installed;
  /** Those of its files that can run. */
  files: string[];
  /** The other packages that it imports, whether its manifest says so or not. */
  imports: Set<Installed>;
}

/** One function's part of a survey. */
export class FunctionCode {
  readonly survey: Survey;
  readonly entry: string;
  readonly files: Set<string>;
  /** The user's own files that can run, a workspace's among them. */
  readonly ownFiles: string[] = [];
  /** By their folders. */
  readonly reached = new Map<string, Reached>();
  /** What the service, its workspace, and each package of the workspace that it uses, have installed for production. */
  readonly production: Set<string>;

  /** `shipped` has the folders of the packages that are known to ship, from which no import of a tool is followed. */
  constructor(survey: Survey, entry: string, shipped: ReadonlySet<string> = new Set()) {
    const { packages } = survey;
    this.survey = survey;
    this.entry = entry;
    const follows = (edge: Edge) =>
      !(shipped.has(packages.ownerOf(edge.from)?.folder ?? "") && this.#importsTool(edge));
    this.files = survey.reach(entry, follows);

    for (const file of this.files) {
      const installed = packages.ownerOf(file);
      const isLive = survey.isLive(entry, file);
      if (!installed) {
        if (isLive && existsSync(file)) this.ownFiles.push(file);
        continue;
      }
      const reached: Reached = this.reached.get(installed.folder) ?? { installed, files: [], imports: new Set() };
      this.reached.set(installed.folder, reached);
      if (isLive) reached.files.push(file);
      for (const edge of survey.edgesOf(file)) {
        const imported = edge.to && follows(edge) && packages.ownerOf(edge.to);
        if (imported && imported !== installed) reached.imports.add(imported);
      }
    }

    this.production = new Set([...packages.production, ...packages.listedNames]);
    for (const folder of new Set(this.ownFiles.map(manifestFolderOf))) {
      if (folder) for (const name of dependenciesOf(packageAt("", folder).manifest)) this.production.add(name);
    }
  }

  /** The packages of the service that `user` may be given to load. A service that lists `user` itself for development makes no such difference. */
  offeredTo(user: Installed | undefined): Set<string> {
    const { packages } = this.survey;
    const listsAllAlike = user && packages.isForDevelopment(user.name);
    return listsAllAlike ? new Set([...this.production, ...packages.developmentNames]) : this.production;
  }

  /** Whether a package imports one of the service's devDependencies without declaring it, as one does for its own tests. */
  #importsTool({ from, to }: Edge): boolean {
    const { packages } = this.survey;
    const [importer, imported] = [packages.ownerOf(from), packages.ownerOf(to ?? "")];
    if (!importer || !imported || importer === imported || !packages.isForDevelopment(imported.name)) return false;
    const { manifest } = importer;
    const declared = [
      ...dependenciesOf(manifest),
      ...Object.keys({ ...manifest.peerDependencies, ...manifest.peerDependenciesMeta }),
    ];
    return !declared.includes(imported.name) && !packages.isForDevelopment(importer.name);
  }
}
