// Draws the ratios as bars on a logarithmic scale, so that twice as fast and half as fast look equally far from level.
import { formatFactor } from "./report.js";

const [WIDTH, LABEL_WIDTH, ROW_HEIGHT, TOP] = [960, 520, 26, 44];
const TICKS = [0.25, 0.5, 1, 2, 4, 8];

const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const xOf = (ratio) =>
  Math.round(
    LABEL_WIDTH + (Math.log2(Math.max(ratio, TICKS[0]) / TICKS[0]) * (WIDTH - LABEL_WIDTH - 60)) / TICKS.length,
  );
const label = (x, y, anchor, text) => `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped(text)}</text>`;

function drawBar({ name, mean }, index) {
  const y = TOP + index * ROW_HEIGHT;
  const [left, right] = [xOf(1), xOf(mean)].sort((a, b) => a - b);
  return [
    label(LABEL_WIDTH - 10, y + 13, "end", name),
    `<rect x="${left}" y="${y}" width="${Math.max(right - left, 1)}" height="17" fill="${mean >= 1 ? "#2b7a9b" : "#c8722d"}"/>`,
    label(right + 6, y + 13, "start", formatFactor(mean)),
  ].join("");
}

/** `bars` are `{ name, mean }`. */
export function drawChart(bars) {
  const bottom = TOP + bars.length * ROW_HEIGHT;
  const grid = TICKS.map(
    (tick) =>
      `<path d="M${xOf(tick)} ${TOP - 6}V${bottom}" stroke="${tick === 1 ? "#777" : "#e4e4e4"}"/>${label(xOf(tick), bottom + 16, "middle", `${tick}×`)}`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" font-family="sans-serif" font-size="13" fill="#222">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    label(WIDTH / 2, 22, "middle", "millrace's speed, as a multiple of the peer's"),
    ...grid,
    ...bars.map(drawBar),
    "</svg>\n",
  ].join("\n");
}
