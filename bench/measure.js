// How every benchmark is timed, in Node and in browsers.
import { seededRandom } from "../test/support/random.js";

const WARM_UP_MS = 300;
const ROUND_MS = 25;

/** Calls `run` for about `milliseconds`, and gives the mean seconds a call. Only a promise is awaited. */
async function time(run, milliseconds) {
  const start = performance.now();
  let calls = 0;
  let elapsed;
  do {
    const result = run();
    if (result instanceof Promise) await result;
    calls++;
    elapsed = performance.now() - start;
  } while (elapsed < milliseconds);
  return elapsed / calls / 1000;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/**
 * Times contenders side by side: each is verified and warmed up, then all take turns for some rounds, so that a noisy
 * moment hurts them alike. A contender is `{ run, verify }`; `verify` must throw if the work gives a wrong result.
 * Gives each one's median rate, in `amount` a second.
 */
export async function race(amount, contenders, rounds = 15) {
  const entries = Object.entries(contenders);
  for (const [, { run, verify }] of entries) {
    await verify();
    await time(run, WARM_UP_MS);
  }
  const random = seededRandom(1);
  const seconds = entries.map(() => []);
  for (let round = 0; round < rounds; round++) {
    // V8 installs optimised code and frees buffers between tasks.
    await new Promise((resolve) => setTimeout(resolve));
    // Each leaves the allocator in a state that helps or hurts the next, so the order changes.
    for (const left = [...entries.keys()]; left.length > 0; ) {
      const [index] = left.splice(random(left.length), 1);
      seconds[index].push(await time(entries[index][1].run, ROUND_MS));
    }
  }
  return Object.fromEntries(entries.map(([name], index) => [name, amount / median(seconds[index])]));
}

export function assertSame(actual, expected) {
  let same = 0;
  while (same < expected.length && actual[same] === expected[same]) same++;
  if (same < expected.length || actual.length !== same) throw new Error(`wrong output from index ${same}`);
}

/** A contender whose `run` gives `expected`: bytes or a string. */
export const giving = (expected, run) => ({ run, verify: async () => assertSame(await run(), expected) });

/** A contender that reads the views of the Reader that `open` makes, which together are `expected`. */
export const viewing = (expected, open) => ({
  async run() {
    for await (const _ of open().views());
  },
  async verify() {
    let length = 0;
    for await (const view of open().views()) {
      assertSame(view, expected.subarray(length, length + view.length));
      length += view.length;
    }
    if (length !== expected.length) throw new Error("the output is short");
  },
});

/** `bytes` as a source of 64 KiB chunks. */
export async function* chunked(bytes) {
  for (let at = 0; at < bytes.length; at += 65536) yield bytes.subarray(at, at + 65536);
}
