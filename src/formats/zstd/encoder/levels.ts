import { Finder } from "../../../abi/zstd-encoder.js";
import { checkInteger } from "../../../base/arguments.js";
import { KIB } from "../../../base/bytes.js";

/** How hard to look for matches. */
export interface Settings {
  readonly finder: Finder;
  /** At most 22, since the kernel's tables hold positions of 24 bits. */
  readonly windowLog: number;
  /** How many bytes are hashed to find a match. */
  readonly hashedBytes: number;
  /** In bytes, a power of two. */
  readonly tableSize: number;
  /** That of the double fast finder's second table, or 0. */
  readonly longTableSize: number;
  /** How many candidates the lazy finder tries at a position. */
  readonly attempts: number;
  /** For how many more positions the lazy finder seeks a better match. */
  readonly patience: number;
}

const DEFAULT_LEVEL = 3;

// The finder, windowLog, hashedBytes, the tables' sizes in KiB, attempts and patience.
const LEVELS = [
  [Finder.Fast, 19, 7, 64, 0, 0, 0],
  [Finder.Fast, 20, 6, 256, 0, 0, 0],
  [Finder.DoubleFast, 21, 5, 256, 512, 0, 0],
  [Finder.DoubleFast, 21, 5, 1024, 1024, 0, 0],
  [Finder.Lazy, 21, 5, 2048, 0, 8, 0],
  [Finder.Lazy, 21, 5, 2048, 0, 8, 1],
  [Finder.Lazy, 21, 5, 4096, 0, 16, 1],
  [Finder.Lazy, 21, 5, 4096, 0, 16, 2],
  [Finder.Lazy, 22, 5, 4096, 0, 16, 2],
] as const;

/** @throws RangeError if it is not a level. */
export function checkLevel(level: unknown = DEFAULT_LEVEL): number {
  return checkInteger(level, "level", 1, LEVELS.length);
}

/** The settings of a level, for input of `size` bytes if that is known. */
export function settingsFor(level: number, size = Infinity): Settings {
  const [finder, windowLog, hashedBytes, tableKib, longTableKib, attempts, patience] = LEVELS[level - 1];
  const sizeLog = 32 - Math.clz32(Math.min(Math.max(size, 64), 1 << windowLog) - 1);
  // In small input offsets are cheap, so shorter matches pay, and clearing a large table would take most of the time.
  const fewerBytes = sizeLog <= 14 ? 2 : sizeLog <= 18 && finder !== Finder.DoubleFast ? 1 : 0;
  const usefulSize = 8 << sizeLog;
  return {
    finder,
    windowLog,
    hashedBytes: Math.max(hashedBytes - fewerBytes, 4),
    tableSize: Math.min(tableKib * KIB, usefulSize),
    longTableSize: Math.min(longTableKib * KIB, usefulSize),
    attempts,
    patience,
  };
}
