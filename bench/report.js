const names = {
  "lambda-interceptors": "lambda-interceptors",
  "by-hand": "By hand",
  middy: "Middy",
  "lambda-api": "lambda-api",
  powertools: "Powertools",
  hono: "Hono",
};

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

/** A bar chart of cold starts, as SVG. */
export function chart(milliseconds) {
  const sorted = Object.entries(milliseconds).sort(([, a], [, b]) => a - b);
  const scale = 400 / sorted.at(-1)[1];
  const bars = sorted.map(([name, ms], index) => {
    const [y, width] = [44 + index * 30, Math.round(ms * scale)];
    return `<text x="150" y="${y + 15}" text-anchor="end">${names[name]}</text>
<rect x="160" y="${y}" width="${width}" height="20" fill="${name === "lambda-interceptors" ? "#0b6bcb" : "#a3adb8"}"/>
<text x="${width + 168}" y="${y + 15}">${ms.toFixed(1)} ms</text>`;
  });
  const title = "Load a bundle and answer once, in a fresh process";
  return `<svg xmlns="http://www.w3.org/2000/svg" width="640" height="${54 + sorted.length * 30}" font-family="sans-serif" font-size="14">
<title>${title}</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="12" y="24" font-weight="bold">${title}</text>
${bars.join("\n")}
</svg>
`;
}
