import { geometricMean } from "./measure.js";

const formatRate = (rate) => rate.toLocaleString("en-US", { maximumSignificantDigits: 3 });
const formatRow = (cells) => `| ${cells.join(" | ")} |`;

/** How one of our contenders stands to the fastest of its peers: the geometric mean over the inputs, and the worst. */
export function summarize(rows, { ours, peers }) {
  const ratios = Object.values(rows)
    .filter((rates) => ours in rates && peers.some((peer) => peer in rates))
    .map((rates) => rates[ours] / Math.max(...peers.map((peer) => rates[peer] ?? 0)));
  return ratios.length > 0 ? { mean: geometricMean(ratios), worst: Math.min(...ratios) } : undefined;
}

/** A table and its ratios, in Markdown. */
export function formatTable({ title, unit, rows, ratios }) {
  const contenders = [...new Set(Object.values(rows).flatMap(Object.keys))];
  const lines = [
    `### ${title}`,
    "",
    formatRow([unit, ...contenders]),
    formatRow(["---", ...contenders.map(() => "--:")]),
  ];
  for (const [input, rates] of Object.entries(rows)) {
    lines.push(formatRow([input, ...contenders.map((name) => (name in rates ? formatRate(rates[name]) : ""))]));
  }
  lines.push("");
  for (const ratio of ratios) {
    const summary = summarize(rows, ratio);
    if (!summary) continue;
    const peer = ratio.peers.length > 1 ? `the fastest of ${ratio.peers.join(", ")}` : ratio.peers[0];
    const target = ratio.target ? `; target ${ratio.target}×` : "";
    lines.push(
      `- ${ratio.ours}: **${summary.mean.toFixed(2)}×** ${peer} (worst ${summary.worst.toFixed(2)}×${target})`,
    );
  }
  return `${lines.join("\n")}\n`;
}
