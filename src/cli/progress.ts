import { formatSize } from "./format.js";
import { status, stderr } from "./terminal.js";

/** Quick work shows no bar. */
const FIRST_DRAW_MS = 500;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;

function formatDuration(seconds: number): string {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  const twoDigits = (value: number) => String(value).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(rest)}`;
}

/** The line for `done` of `total` bytes after `seconds`. With no total there is only the amount and the rate. */
export function formatProgress(done: number, total: number | undefined, seconds: number): string {
  const rate = done / seconds;
  const amount = `${formatSize(done)}  ${formatSize(rate)}/s`;
  if (!total || done === 0) return amount;
  const share = Math.min(done / total, 1);
  const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  return `[${bar}] ${Math.floor(100 * share)}%  ${amount}  ${formatDuration(Math.max(total - done, 0) / rate)} left`;
}

/** Shows how far `work` is while it runs, if standard error is a terminal. The work must let timers fire. */
export async function withProgress<T>(
  meter: { readonly position: number; readonly size: number | undefined } | undefined,
  work: () => Promise<T>,
): Promise<T> {
  if (!meter || !stderr.isTerminal) return work();
  const start = Date.now();
  const timer = setInterval(() => {
    const elapsed = Date.now() - start;
    if (elapsed >= FIRST_DRAW_MS) status.show(formatProgress(meter.position, meter.size, elapsed / 1000));
  }, REDRAW_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    status.clear();
  }
}
