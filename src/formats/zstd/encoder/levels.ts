import { Finder } from "../../../abi/zstd-encoder.js";
import { checkInteger } from "../../../base/arguments.js";

/** How hard to look for matches: see `State` in assembly/zstd-encoder/state.ts. */
export interface Settings {
  readonly finder: Finder;
  readonly windowLog: number;
  readonly tableLog: number;
  readonly hashedBytes: number;
  readonly attempts: number;
  readonly patience: number;
}

const DEFAULT_LEVEL = 3;

type Row = [
  finder: Finder,
  windowLog: number,
  tableLog: number,
  hashedBytes: number,
  attempts?: number,
  patience?: number,
];

const LEVELS: Row[] = [
  [Finder.Fast, 19, 16, 7],
  [Finder.Fast, 20, 18, 6],
  [Finder.DoubleFast, 21, 19, 5],
  [Finder.DoubleFast, 21, 21, 5],
  [Finder.Lazy, 21, 21, 5, 4, 0],
  [Finder.Lazy, 21, 21, 5, 4, 1],
  [Finder.Lazy, 21, 22, 5, 8, 1],
  [Finder.Lazy, 22, 22, 5, 8, 2],
  [Finder.Lazy, 22, 23, 5, 16, 2],
];

/** @throws RangeError if it is not a level. */
export function checkLevel(level: unknown = DEFAULT_LEVEL): number {
  return checkInteger(level, "level", 1, LEVELS.length);
}

/** The settings of a level, for input of `size` bytes if that is known. */
export function settingsFor(level: number, size = Infinity): Settings {
  const [finder, windowLog, tableLog, hashedBytes, attempts = 0, patience = 0] = LEVELS[level - 1];
  const sizeLog = 32 - Math.clz32(Math.min(Math.max(size, 64), 2 ** 30) - 1);
  // In small input offsets are cheap, so shorter matches pay, and clearing a large table would take most of the time.
  const fewerBytes = sizeLog <= 14 ? 2 : sizeLog <= 18 ? 1 : 0;
  return {
    finder,
    windowLog,
    tableLog: Math.min(tableLog, sizeLog + 3),
    hashedBytes: Math.max(hashedBytes - fewerBytes, 4),
    attempts,
    patience,
  };
}
