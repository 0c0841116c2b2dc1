// The one rule for memory, and that everything ends: random chains, read in random ways amid random troubles.
// FUZZ_RUNS and FUZZ_SEED set the number of chains and the first seed.
import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { constants, gunzipSync } from "node:zlib";
import { CompressReader, openArchive, packTar } from "millrace";
import { expect, it, onTestFinished } from "vitest";
import { joinAll } from "../support/bytes.js";
import { expectBytes } from "../support/expect.js";
import { temporaryFolder } from "../support/node.js";
import { proseBytes } from "../support/random.js";
import { file } from "../support/tar-builder.js";
import { archiveOf, around, pack, readerOf } from "./chains.js";
import { consume, pipe } from "./consumers.js";
import { watchWorkspaces } from "./workspaces.js";
import { World } from "./world.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 400);
const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 0);
const PATIENCE_MS = 10_000;
const MAX_FAILURES = 5;
const PROSE = proseBytes(420_000);

function hasFileOpenIn(folder) {
  const isInside = (link) => {
    try {
      return readlinkSync(`/proc/self/fd/${link}`).startsWith(folder);
    } catch {
      return false;
    }
  };
  return existsSync("/proc/self/fd") && readdirSync("/proc/self/fd").some(isInside);
}

const repackedInPeace = (bytes) => packTar(openArchive(around(file("it", bytes)))).bytes();

const SCENES = {
  long: async (world, bytes, faults) =>
    consume(world, await readerOf(world, bytes, 2 + world.random(2)), bytes, faults),
  short: async (world, bytes, faults) => consume(world, await readerOf(world, bytes, world.random(2)), bytes, faults),
  async repacked(world, bytes, faults) {
    const expected = await repackedInPeace(bytes);
    await consume(world, pack(world, await archiveOf(world, bytes, world.random(2))), expected, faults);
  },
  /** Nothing would notice a foreign byte that went into a compressor, so what it wrote is decoded as far as it goes. */
  async recompressed(world, bytes) {
    const expected = await repackedInPeace(bytes);
    const packed = pack(world, await archiveOf(world, bytes, world.random(2)));
    const reader = world.keep(new CompressReader(packed, { ...world.options(packed), level: 0 }));
    const written = [];
    try {
      await pipe(world, reader, (chunk) => written.push(chunk));
      expectBytes(gunzipSync(joinAll(written)), expected);
    } finally {
      const part = gunzipSync(joinAll(written), { finishFlush: constants.Z_SYNC_FLUSH });
      expectBytes(part, expected.subarray(0, part.length));
    }
  },
};

/** What went wrong, if anything, and whether the chain was stopped. */
async function play(world, workspaces, folder) {
  const faults = [];
  let wasStopped = false;
  world.atEnd("the workspaces go back", () => workspaces.size === 0);
  world.atEnd("the files are closed", () => !hasFileOpenIn(folder));
  const length = world.pick([1, 700, 16_384, 1 + world.random(40_000), 1 + world.random(400_000)]);
  try {
    await world.choose(SCENES)(world, PROSE.subarray(world.random(9999)).subarray(0, length), faults);
  } catch (error) {
    wasStopped = true;
    if (!world.explains(error)) faults.push(error.stack);
  }
  await world.end(wasStopped);
  let undone = world.undone;
  for (let waited = 0; undone.length > 0 && waited < PATIENCE_MS / 5; waited++) {
    await sleep(1);
    undone = world.undone;
  }
  return { faults: [...faults, ...undone.map((duty) => `not so: ${duty}`)], wasStopped };
}

it("a chain shows no foreign byte, settles every promise, and gives everything back", { timeout: 0 }, async () => {
  const workspaces = watchWorkspaces();
  const inFolder = temporaryFolder();
  const unhandled = [];
  const onUnhandled = (error) => unhandled.push(`unhandled: ${error?.stack}`);
  process.on("unhandledRejection", onUnhandled);
  onTestFinished(() => process.off("unhandledRejection", onUnhandled));
  const failures = [];
  let stopped = 0;
  for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS && failures.length < MAX_FAILURES; seed++) {
    let files = 0;
    const world = new World(seed, () => inFolder(String(files++)));
    let timer;
    const hang = new Promise((resolve) => {
      timer = setTimeout(resolve, PATIENCE_MS, { faults: ["a promise never settles"] });
    });
    const { faults, wasStopped } = await Promise.race([play(world, workspaces, inFolder()), hang]);
    clearTimeout(timer);
    faults.push(...unhandled.splice(0));
    if (faults.length > 0) failures.push(`seed ${seed}: ${world.trace.join(" ")}: ${faults.join("; ")}`);
    stopped += wasStopped;
    workspaces.clear();
  }
  expect(failures).toEqual([]);
  // Both outcomes must be common, or the troubles test little.
  if (RUNS >= 100) expect(Math.abs(stopped / RUNS - 0.5)).toBeLessThan(0.3);
});
