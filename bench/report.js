import { geometricMean } from "./measure.js";

const formatValue = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
export const formatRow = (cells) => `| ${cells.join(" | ")} |`;

/** How each of our contenders stands to the fastest of its peers: the geometric mean over the inputs, and the worst. */
export function summarize({ title, rows, ratios, isTime }) {
  const speed = (value) => (value === undefined ? 0 : isTime ? 1 / value : value);
  return ratios.flatMap(({ ours, peers, on }) => {
    const found = Object.entries(rows)
      .filter(([input, values]) => (on ?? input) === input && peers.some((peer) => peer in values))
      .map(([, values]) => speed(values[ours]) / Math.max(...peers.map((peer) => speed(values[peer]))));
    if (found.length === 0) return [];
    const peer = (peers.length > 1 ? "the fastest peer" : peers[0]) + (on ? ` on ${on}` : "");
    return {
      title,
      ours,
      peer,
      mean: geometricMean(found),
      worst: found.length > 1 ? Math.min(...found) : undefined,
    };
  });
}

export const formatFactor = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`;

function formatRatio({ ours, peer, mean, worst }) {
  return `${ours}: **${formatFactor(mean)}** ${peer}${worst ? ` (worst ${formatFactor(worst)})` : ""}`;
}

/** A table and its ratios, in Markdown. */
export function formatTable(table) {
  const { title, unit, rows } = table;
  const columns = [...new Set(Object.values(rows).flatMap(Object.keys))];
  const body = Object.entries(rows).map(([input, values]) => [
    input,
    ...columns.map((name) => (name in values ? formatValue(values[name]) : "")),
  ]);
  const grid = [[unit, ...columns], ["---", ...columns.map(() => "--:")], ...body].map(formatRow).join("\n");
  const ratios = summarize(table)
    .map((ratio) => `- ${formatRatio(ratio)}`)
    .join("\n");
  return `${[`### ${title}`, grid, ratios].filter(Boolean).join("\n\n")}\n`;
}
