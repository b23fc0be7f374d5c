// In a bundle, `__dirname` and `import.meta` would tell every file the place of the bundle. This gives each file that
// asks its own place again, so that it finds what `package.patterns` has put beside it, or the copy of its package.
import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import type { Loader, OnLoadArgs, OnLoadResult, Plugin, PluginBuild } from "esbuild";
import { injectModule } from "../../esbuild/inject-module.js";
import { loaderOf, scripts } from "./script-facts.js";

const marker = "__placeOfThisFile";

/** Each way in which a file can ask where it is, with the member of a place that has the answer. */
const questions = {
  __dirname: `${marker}.dirname`,
  __filename: `${marker}.filename`,
  "import.meta.dirname": `${marker}.dirname`,
  "import.meta.filename": `${marker}.filename`,
  "import.meta.url": `${marker}.url`,
  "require.resolve": `${marker}.resolve`,
};

const placeModule = `export function __placeOf(file) {
  const path = process.getBuiltinModule("node:path");
  const filename = path.resolve(__dirname, file);
  return {
    filename,
    dirname: path.dirname(filename),
    get url() { return process.getBuiltinModule("node:url").pathToFileURL(filename).href; },
    get resolve() { return process.getBuiltinModule("node:module").createRequire(filename).resolve; },
  };
}`;

/** A file's code with the marker wherever it asks for its place, or nothing if it never does. */
async function withMarkers(
  { esbuild, initialOptions }: Pick<PluginBuild, "esbuild" | "initialOptions">,
  file: string,
  loaded: OnLoadResult,
): Promise<string | undefined> {
  const text = Buffer.from(loaded.contents ?? "");
  // Only a quick way out. Whether the words are code, and mean Node's own variables, is for esbuild to say.
  if (!Object.keys(questions).some((question) => text.includes(question))) return undefined;
  const { tsconfig, tsconfigRaw, jsx, jsxFactory, jsxFragment, jsxImportSource } = initialOptions;
  const result = await esbuild
    .build({
      ...JSON.parse(JSON.stringify({ tsconfig, tsconfigRaw, jsx, jsxFactory, jsxFragment, jsxImportSource })),
      absWorkingDir: initialOptions.absWorkingDir ?? process.cwd(),
      entryPoints: [file],
      outfile: `${file}.js`,
      platform: "node",
      define: questions,
      sourcemap: "inline",
      write: false,
      logLevel: "silent",
      plugins: [{ name: "loaded", setup: (build: PluginBuild) => build.onLoad({ filter: /./ }, () => loaded) }],
    })
    // The real build reports the file's errors.
    .catch(() => undefined);
  // Generated code, such as Prisma's client, hides the question from bundlers in this way.
  const code = result?.outputFiles?.[0]?.text.replace(/\beval\("__(dirname|filename)"\)/g, `${marker}.$1`);
  return code?.includes(marker) ? code : undefined;
}

async function loadFromDisk(file: string, loaders: Record<string, Loader> = {}): Promise<OnLoadResult> {
  return { contents: await readFile(file), loader: loaders[extname(file)] ?? loaderOf(file) };
}

/**
 * The user's esbuild plugins, with one of ours after them. Whichever of them loads a file, that file is told that it lies
 * at `placeOf(file)`, which is absolute or starts from the bundle's folder. A file with no such place is left alone.
 */
export function withSourcePlaces(plugins: readonly Plugin[], placeOf: (file: string) => string | undefined): Plugin[] {
  const hasPlace = ({ path, namespace }: OnLoadArgs) =>
    namespace === "file" && scripts.test(path) && placeOf(path) !== undefined;

  async function placed(build: PluginBuild, file: string, loaded: OnLoadResult): Promise<OnLoadResult | undefined> {
    const code = await withMarkers(build, file, loaded);
    const place = `__placeOf(${JSON.stringify(placeOf(file))})`;
    return code === undefined ? undefined : { ...loaded, contents: code.replaceAll(marker, () => place), loader: "js" };
  }

  function placing({ name, setup }: Plugin): Plugin {
    const watched = (build: PluginBuild): PluginBuild => ({
      ...build,
      onLoad: (options, load) =>
        build.onLoad(options, async (args) => {
          const loaded = await load(args);
          return (loaded && hasPlace(args) && (await placed(build, args.path, loaded))) || loaded;
        }),
    });
    return { name, setup: (build) => setup(watched(build)) };
  }

  const ours: Plugin = {
    name: "source-places",
    setup(build) {
      injectModule(build, "source-places", placeModule);
      build.onLoad({ filter: scripts }, async (args) =>
        hasPlace(args)
          ? placed(build, args.path, await loadFromDisk(args.path, build.initialOptions.loader))
          : undefined,
      );
    },
  };
  return [...plugins.map(placing), ours];
}
