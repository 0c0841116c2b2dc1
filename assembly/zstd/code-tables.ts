// The three codes of a sequence, and the four ways in which a block gives their tables (RFC 8878, 3.1.1.3.2).
import { Fault } from "../../src/abi/zstd";
import {
  LITERAL_LENGTH_BITS,
  LITERAL_LENGTH_COUNTS,
  LITERAL_LENGTH_LOG,
  LITERAL_LENGTH_PREDEFINED_LOG,
  LITERAL_LENGTH_SYMBOLS,
  MATCH_LENGTH_BITS,
  MATCH_LENGTH_COUNTS,
  MATCH_LENGTH_LOG,
  MATCH_LENGTH_PREDEFINED_LOG,
  MATCH_LENGTH_SYMBOLS,
  Mode,
  OFFSET_BITS,
  OFFSET_COUNTS,
  OFFSET_LOG,
  OFFSET_PREDEFINED_LOG,
  OFFSET_PREDEFINED_SYMBOLS,
  OFFSET_SYMBOLS,
} from "./codes";
import { accuracyLog, useDistribution } from "./distribution";
import { buildFseTable, FseEntry, readDistribution } from "./fse";
import {
  CODE_CONSTANTS,
  CODE_CONSTANTS_SIZE,
  CODE_TABLES,
  FSE_ENTRY_SIZE,
  fail,
  LITERAL_LENGTH_ENTRIES,
  MATCH_LENGTH_ENTRIES,
  OFFSET_ENTRIES,
} from "./state";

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

export const literalLengths = changetype<Code>(memory.data(offsetof<Code>()));
literalLengths.defineTables(0, LITERAL_LENGTH_ENTRIES, LITERAL_LENGTH_LOG);
literalLengths.defineSymbols(LITERAL_LENGTH_BITS, LITERAL_LENGTH_SYMBOLS, 0);
literalLengths.definePredefined(LITERAL_LENGTH_COUNTS, LITERAL_LENGTH_SYMBOLS, LITERAL_LENGTH_PREDEFINED_LOG);

export const matchLengths = changetype<Code>(memory.data(offsetof<Code>()));
matchLengths.defineTables(1, MATCH_LENGTH_ENTRIES, MATCH_LENGTH_LOG);
matchLengths.defineSymbols(MATCH_LENGTH_BITS, MATCH_LENGTH_SYMBOLS, 3);
matchLengths.definePredefined(MATCH_LENGTH_COUNTS, MATCH_LENGTH_SYMBOLS, MATCH_LENGTH_PREDEFINED_LOG);

export const offsets = changetype<Code>(memory.data(offsetof<Code>()));
offsets.defineTables(2, OFFSET_ENTRIES, OFFSET_LOG);
offsets.defineSymbols(OFFSET_BITS, OFFSET_SYMBOLS, 1);
offsets.definePredefined(OFFSET_COUNTS, OFFSET_PREDEFINED_SYMBOLS, OFFSET_PREDEFINED_LOG);
