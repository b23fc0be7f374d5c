// What a handler uses of this library, read from its bundle. No code of the user's is run.
import type { Plugin } from "esbuild";
import type { Bundler } from "./bundler.js";
import type { NodeFunction } from "./node-function.js";

/** What the checks need to know of a handler. */
export interface Usage {
  importsLibrary: boolean;
  /** It has an `eachRecord` without `failBatch`, which tells of failures only in its result. */
  reportsFailures: boolean;
  streams: boolean;
  hasTimeout: boolean;
}

/** The library stays out, so that any mention of its names is a use of them. The AWS SDK stays out to save time. */
const leavingOut: Plugin = {
  name: "leaving-out",
  setup: (build) =>
    build.onResolve({ filter: /^(lambda-interceptors(\/|$)|@aws-sdk\/|@smithy\/)/ }, () => ({ external: true })),
};

/** Matches an identifier, but not a property access, an object's key or the start of a string. */
const variables = /(?<![\w$"']|[^.]\.)[A-Za-z_$][\w$]*(?![\w$]|: )/g;

/** Bundles a function once more, unminified, and reads that. */
export async function usageOf(target: NodeFunction, bundler: Bundler): Promise<Usage> {
  const options = bundler.optionsFor(target, bundler.serviceDir);
  const { files } = await bundler.build(target, {
    ...options,
    format: "esm",
    splitting: false,
    sourcemap: false,
    keepNames: false,
    minify: false,
    minifySyntax: false,
    minifyIdentifiers: false,
    minifyWhitespace: false,
    legalComments: "none",
    // Without template literals, only a top-level statement starts at the start of a line.
    supported: { ...options.supported, "template-literal": false },
    plugins: [leavingOut, ...(options.plugins ?? [])],
  });
  const text = (files.find(({ path }) => /\.[cm]js$/.test(path))?.text ?? "").replace(
    /^ *(\/\/.*|\/\*\*[\s\S]*?\*\/)$/gm,
    "",
  );
  const statements = text.split(/^(?=[^\s})\]])/m);
  const imports = statements
    .filter((statement) => /^import\s[\s\S]* from "lambda-interceptors/.test(statement))
    .join("");
  const code = reachedFromExport(statements);
  // Under require(), import() or `import * as`, the library's names are members of an object.
  const hasNamespace = imports.includes("*") || /\("lambda-interceptors/.test(text);

  function countUses(name: string): number {
    const aliases = Array.from(
      imports.matchAll(new RegExp(`[{,]\\s*${name}(?: as ([\\w$]+))?\\s*[,}]`, "g")),
      (found) => found[1] ?? name,
    );
    const direct = code.match(variables)?.filter((variable) => aliases.includes(variable)).length ?? 0;
    return direct + (hasNamespace ? (code.match(new RegExp(`\\b${name}\\d*\\)?\\(`, "g"))?.length ?? 0) : 0);
  }

  return {
    importsLibrary: imports !== "" || hasNamespace,
    reportsFailures: countUses("eachRecord") > (code.match(/\bfailBatch: true\b/g)?.length ?? 0),
    streams: countUses("withStreamingInterceptors") > 0 || /\.streamingHandler\b|\{ streamingHandler\b/.test(code),
    hasTimeout: countUses("timeout") > 0,
  };
}

/**
 * The statements that the exported handler depends on. A bundle keeps the other handlers of the same file too, since
 * wrapping one is a call that might do anything.
 */
function reachedFromExport(statements: readonly string[]): string {
  const declarations = new Map<string, string>();
  const reached = new Set<string>();
  for (const statement of statements) {
    const name = /^(?:var|let|const|class|(?:async )?function\*?) ([\w$]+)/.exec(statement)?.[1];
    if (name) declarations.set(name, statement);
    // Any other statement may add to the handler, as `api.route(...)` does.
    else if (!/^import\s/.test(statement)) reached.add(statement);
  }
  for (const statement of reached) {
    for (const variable of statement.replace(/ as [\w$]+$/gm, "").match(variables) ?? []) {
      const declaration = declarations.get(variable);
      if (declaration) reached.add(declaration);
    }
  }
  return [...reached].join("");
}
