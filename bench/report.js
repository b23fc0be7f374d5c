import { median } from "./measure.js";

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

/** A cell is text, a number, or samples whose median is shown. */
function figure(cell = "") {
  const value = Array.isArray(cell) ? median(cell) : cell;
  return typeof value === "string" ? value : value.toFixed(Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0);
}

/** The ratio of two figures. For samples that were taken in turns, it is the median of the turns' ratios, and their middle half. */
export function ratioOf(ours, theirs) {
  if (!Array.isArray(ours)) return ours / theirs;
  const ratios = ours.map((each, turn) => each / theirs[turn]).sort((a, b) => a - b);
  const [low, high] = [0.25, 0.75].map((share) => ratios[Math.round(share * (ratios.length - 1))]);
  return `${figure(median(ratios))} (${figure(low)} to ${figure(high)})`;
}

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
    ratioOf(figures["lambda-interceptors"], figures.middy ?? figures.powertools ?? figures.hono),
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

const phases = { load: "loading", first: "first request", both: "**both**" };

/** The table of real functions. The ratio is to the peer that is faster for both phases together. */
export function realTable(results) {
  const rows = {};
  for (const [label, figures] of Object.entries(results)) {
    const [peer] = [figures["aws-jwt-verify"], figures.jose].sort((a, b) => median(a.both) - median(b.both));
    for (const [phase, name] of Object.entries(phases)) {
      const cells = Object.keys(realNames).map((contender) => figures[contender][phase]);
      rows[`${label[0]}, ${name}`] = [...cells, ratioOf(figures["lambda-interceptors"][phase], peer[phase])];
    }
  }
  return table(["Cold start (ms)", ...Object.values(realNames), "Ratio to the faster peer"], rows);
}

/** A bar chart of the real functions' cold starts, as SVG. */
export function chart(rows) {
  const scale =
    380 / Math.max(...rows.flatMap(([, figures]) => Object.values(figures).map(({ both }) => median(both))));
  const lines = [];
  let y = 0;
  for (const [label, figures] of rows) {
    y += 34;
    lines.push(`<text x="12" y="${y}" font-weight="bold">${label}</text>`);
    for (const [name, { both }] of Object.entries(figures)) {
      const ms = median(both);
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
