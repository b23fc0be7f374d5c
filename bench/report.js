const names = {
  "lambda-interceptors": "lambda-interceptors",
  "by-hand": "By hand",
  middy: "Middy",
  "lambda-api": "lambda-api",
  powertools: "Powertools",
  hono: "Hono",
};

/** What the docs call a contender. */
export const labelOf = (name) => names[name] ?? name[0].toUpperCase() + name.slice(1);

const figure = (value) =>
  value === undefined ? "" : value.toFixed(Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0);

/** A Markdown table of figures, given as a list for each row's label. */
export function table(heads, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  const body = Object.entries(rows).map(([label, values]) => line([label, ...values.map(figure)]));
  return [line(heads), `|---|${"--:|".repeat(heads.length - 1)}`, ...body].join("\n");
}

/** The table of all contenders. The ratio is to Middy, or else to the one peer that takes part. */
export function comparisonTable(results) {
  const row = (figures) => [
    ...Object.keys(names).map((name) => figures[name]),
    figures["lambda-interceptors"] / (figures.middy ?? figures.powertools ?? figures.hono),
  ];
  return table(
    ["", ...Object.values(names), "Ratio"],
    Object.fromEntries(Object.entries(results).map(([label, figures]) => [label, row(figures)])),
  );
}

const realNames = {
  "lambda-interceptors": "lambda-interceptors",
  "aws-jwt-verify": "Peer with aws-jwt-verify",
  jose: "Peer with jose",
  "by-hand": "No library",
};

/** The table of real functions. The ratio is to the faster peer. */
export function realTable(results) {
  const row = (figures) => [
    ...Object.keys(realNames).map((name) => figures[name]),
    figures["lambda-interceptors"] / Math.min(figures["aws-jwt-verify"], figures.jose),
  ];
  const rows = Object.entries(results).map(([label, figures]) => [label, row(figures)]);
  return table(["Cold start (ms)", ...Object.values(realNames), "Ratio to the faster peer"], Object.fromEntries(rows));
}

/** A bar chart of the real functions' cold starts, as SVG. */
export function chart(rows) {
  const scale = 380 / Math.max(...rows.flatMap(([, figures]) => Object.values(figures)));
  const lines = [];
  let y = 0;
  for (const [label, figures] of rows) {
    y += 34;
    lines.push(`<text x="12" y="${y}" font-weight="bold">${label}</text>`);
    for (const [name, ms] of Object.entries(figures)) {
      y += 28;
      const isOurs = name === "lambda-interceptors";
      const width = Math.round(ms * scale);
      lines.push(`<text x="170" y="${y}" text-anchor="end">${realNames[name]}</text>
<rect x="180" y="${y - 15}" width="${width}" height="20" fill="${isOurs ? "#0b6bcb" : "#a3adb8"}"/>
<text x="${width + 188}" y="${y}">${ms.toFixed(0)} ms</text>`);
    }
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="640" height="${y + 24}" font-family="sans-serif" font-size="14">
<title>Load a bundle and answer once, in a fresh process</title>
<rect width="100%" height="100%" fill="#fff"/>
${lines.join("\n")}
</svg>
`;
}
