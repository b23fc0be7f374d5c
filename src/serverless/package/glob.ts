const translations: Record<string, string> = {
  "**/": "(?:.*/)?",
  "**": ".*",
  "*": "[^/]*",
  "?": "[^/]",
};

function translate(glob: string): string {
  return glob.replace(/\*\*\/?|[*?]|\{[^{}]*\}|[@+]?\([^()]*\)|\[[^\]]+\]|[^\w/-]/g, (part) => {
    if (Object.hasOwn(translations, part)) return translations[part] as string;
    if (part.length === 1) return `\\${part}`;
    if (part.startsWith("[")) return part.replace("[!", "[^");
    const choices = part.replace(/^[@+]?[{(]|[})]$/g, "").split(/[,|]/);
    return `(?:${choices.map(translate).join("|")})`;
  });
}

/** A test of paths against a glob, with `*`, `**`, `?`, `[a-z]`, `{a,b}` and `(a|b)`. A leading `!` is left to the caller. */
export function globOf(pattern: string): RegExp {
  return new RegExp(`^${translate(pattern.replace(/^!?(\.\/)?/, ""))}$`);
}

/** Makes a test of whether a list of patterns keeps a path. The last one that matches decides, and otherwise `byDefault` does. */
export function keptBy(patterns: readonly string[], byDefault: boolean): (path: string) => boolean {
  const rules = patterns.map((pattern) => ({ glob: globOf(pattern), keeps: !pattern.startsWith("!") }));
  return (path) => rules.findLast(({ glob }) => glob.test(path))?.keeps ?? byDefault;
}
