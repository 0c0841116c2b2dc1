// The three codes of a sequence, and the four ways in which a block gives their tables (RFC 8878, 3.1.1.3.2).
import { Fault } from "../../src/abi/zstd";
import { accuracyLog, buildFseTable, FseEntry, readDistribution, useDistribution } from "./fse";
import {
  CODE_CONSTANTS,
  CODE_CONSTANTS_SIZE,
  CODE_TABLES,
  FSE_ENTRY_SIZE,
  fail,
  LITERAL_LENGTH_ENTRIES,
  LITERAL_LENGTH_LOG,
  MATCH_LENGTH_ENTRIES,
  MATCH_LENGTH_LOG,
  OFFSET_ENTRIES,
  OFFSET_LOG,
} from "./state";

export enum Mode {
  Predefined,
  Rle,
  Compressed,
  Repeat,
}

/** The table that a stream is using for one code. */
@unmanaged
class CodeTable {
  /** The address of its entries, or 0 if there is none yet. */
  entries: usize;
  log: u32;
}

/** What the format fixes about one code. */
@unmanaged
export class Code {
  table: CodeTable;
  /** Where the tables that a stream describes are built. */
  entries: usize;
  maxLog: u32;
  symbolCount: u32;
  meanings: usize;
  predefinedEntries: usize;
  predefinedLog: u32;

  defineTables(index: u32, entries: usize, maxLog: u32): void {
    this.table = changetype<CodeTable>(CODE_TABLES + index * offsetof<CodeTable>());
    this.entries = entries;
    this.maxLog = maxLog;
    this.meanings = CODE_CONSTANTS + index * CODE_CONSTANTS_SIZE;
    this.predefinedEntries = this.meanings + CODE_CONSTANTS_SIZE / 2;
  }

  /** Each symbol's range of values begins where the last one's ends. */
  defineSymbols(extraBits: usize, count: u32, firstBaseline: u32): void {
    this.symbolCount = count;
    for (let symbol: u32 = 0, baseline = firstBaseline; symbol < count; symbol++) {
      const bits = u32(load<u8>(extraBits + symbol));
      store<u64>(this.meanings + symbol * FSE_ENTRY_SIZE, FseEntry.meaning(baseline, bits));
      baseline += 1 << bits;
    }
  }

  definePredefined(counts: usize, count: u32, log: u32): void {
    useDistribution(counts, count, log);
    buildFseTable(this.predefinedEntries, this.meanings);
    this.predefinedLog = log;
  }

  useTable(entries: usize, log: u32): void {
    this.table.entries = entries;
    this.table.log = log;
  }

  /** Sets the table up from the bytes at `start`, and gives the address after them. */
  readTable(mode: Mode, start: usize, end: usize): i32 {
    if (mode === Mode.Repeat) return this.table.entries !== 0 ? i32(start) : fail(Fault.MissingTable);
    if (mode === Mode.Predefined) {
      this.useTable(this.predefinedEntries, this.predefinedLog);
      return i32(start);
    }
    if (mode === Mode.Rle) {
      const symbol = u32(load<u8>(start));
      if (start >= end || symbol >= this.symbolCount) return fail(Fault.FseTable);
      store<u64>(this.entries, load<u64>(this.meanings + symbol * FSE_ENTRY_SIZE));
      FseEntry.at(this.entries, 0).nextState = u16(this.entries);
      this.useTable(this.entries, 0);
      return i32(start + 1);
    }
    const next = readDistribution(start, end, this.symbolCount, this.maxLog);
    if (next < 0) return next;
    buildFseTable(this.entries, this.meanings);
    this.useTable(this.entries, accuracyLog);
    return next;
  }
}

const LITERAL_LENGTH_SYMBOLS = 36;
const LITERAL_LENGTH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const LITERAL_LENGTH_COUNTS = memory.data<i8>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
export const literalLengths = changetype<Code>(memory.data(offsetof<Code>()));
literalLengths.defineTables(0, LITERAL_LENGTH_ENTRIES, LITERAL_LENGTH_LOG);
literalLengths.defineSymbols(LITERAL_LENGTH_BITS, LITERAL_LENGTH_SYMBOLS, 0);
literalLengths.definePredefined(LITERAL_LENGTH_COUNTS, LITERAL_LENGTH_SYMBOLS, 6);

const MATCH_LENGTH_SYMBOLS = 53;
const MATCH_LENGTH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3,
  3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const MATCH_LENGTH_COUNTS = memory.data<i8>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
export const matchLengths = changetype<Code>(memory.data(offsetof<Code>()));
matchLengths.defineTables(1, MATCH_LENGTH_ENTRIES, MATCH_LENGTH_LOG);
matchLengths.defineSymbols(MATCH_LENGTH_BITS, MATCH_LENGTH_SYMBOLS, 3);
matchLengths.definePredefined(MATCH_LENGTH_COUNTS, MATCH_LENGTH_SYMBOLS, 6);

const OFFSET_SYMBOLS = 32;
const OFFSET_BITS = memory.data<u8>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
]);
const OFFSET_COUNTS = memory.data<i8>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
export const offsets = changetype<Code>(memory.data(offsetof<Code>()));
offsets.defineTables(2, OFFSET_ENTRIES, OFFSET_LOG);
offsets.defineSymbols(OFFSET_BITS, OFFSET_SYMBOLS, 1);
offsets.definePredefined(OFFSET_COUNTS, 29, 5);
