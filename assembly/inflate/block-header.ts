// Block headers (RFC 1951, 3.2.3 to 3.2.7). A header is read whole or not at all, so none of this need be resumable.
import { Status } from "../../src/abi/inflate";
import { Bits } from "../common/bits";
import { Code, Entry, Shape } from "./huffman";
import {
  CODE_LENGTHS,
  cursor,
  DISTANCE_BITS,
  DISTANCE_CODE,
  DISTANCE_MEANINGS,
  DISTANCE_TABLE,
  LITERAL_BITS,
  LITERAL_CODE,
  LITERAL_MEANINGS,
  LITERAL_TABLE,
  MEANINGS_64,
  MEANINGS_SIZE,
  Stage,
  state,
} from "./state";

enum BlockType {
  Stored,
  Fixed,
  Dynamic,
}

const END_OF_BLOCK: u32 = 256;
const LITERAL_SYMBOLS: u32 = 286;
const DISTANCE_SYMBOLS: u32 = 30;
/** The fixed codes each have two more symbols, which mean nothing. */
const FIXED_LITERAL_SYMBOLS = LITERAL_SYMBOLS + 2;
const FIXED_DISTANCE_SYMBOLS = DISTANCE_SYMBOLS + 2;

const LENGTH_SYMBOLS: u32 = 19;
const LENGTH_BITS: u32 = 7;
const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
const REPEAT_LAST: u32 = 16;
const MANY_ZEROS: u32 = 18;

export const literalCode = changetype<Code>(LITERAL_CODE);
export const distanceCode = changetype<Code>(DISTANCE_CODE);

/** Each symbol's range begins where the last one's ends, and every `group` symbols take one more extra bit (3.2.5). */
function defineRanges(meanings: usize, count: u32, firstValue: u32, group: u32): void {
  for (let symbol: u32 = 0, value = firstValue; symbol < count; symbol++) {
    const extraBits = max<u32>(symbol / group, 1) - 1;
    store<u32>(meanings + symbol * 4, Entry.meaning(value, extraBits));
    value += 1 << extraBits;
  }
}

for (let byte: u32 = 0; byte < 256; byte++)
  store<u32>(byte * 4, Entry.meaning(byte, 0) | Entry.LITERAL, LITERAL_MEANINGS);
store<u32>(END_OF_BLOCK * 4, Entry.END_OF_BLOCK, LITERAL_MEANINGS);
defineRanges(LITERAL_MEANINGS + 257 * 4, 28, 3, 4);
store<u32>(285 * 4, Entry.meaning(258, 0), LITERAL_MEANINGS);
defineRanges(DISTANCE_MEANINGS, DISTANCE_SYMBOLS, 1, 2);
for (let unused: u32 = 0; unused < 2; unused++) {
  store<u32>((LITERAL_SYMBOLS + unused) * 4, Entry.RARE, LITERAL_MEANINGS);
  store<u32>((DISTANCE_SYMBOLS + unused) * 4, Entry.RARE, DISTANCE_MEANINGS);
}

// Deflate64 gives the last length symbol another meaning, and uses the two spare distance symbols to reach 64 KiB.
const DISTANCE_OFFSET = DISTANCE_MEANINGS - LITERAL_MEANINGS;
memory.copy(MEANINGS_64, LITERAL_MEANINGS, MEANINGS_SIZE);
store<u32>(285 * 4, Entry.LONG_MATCH, MEANINGS_64);
defineRanges(MEANINGS_64 + DISTANCE_OFFSET, FIXED_DISTANCE_SYMBOLS, 1, 2);

function take(count: u32): u32 {
  cursor.position += count;
  return Bits.field(cursor.position - count, count);
}

function buildCodes(literalCount: u32, distanceCount: u32): Status {
  const distanceLengths = CODE_LENGTHS + literalCount;
  const meanings = state.isDeflate64 ? MEANINGS_64 : LITERAL_MEANINGS;
  const isValid =
    literalCode.build(CODE_LENGTHS, literalCount, meanings, LITERAL_TABLE, LITERAL_BITS) !== Shape.Invalid &&
    distanceCode.build(distanceLengths, distanceCount, meanings + DISTANCE_OFFSET, DISTANCE_TABLE, DISTANCE_BITS) !==
      Shape.Invalid;
  return isValid ? Status.Running : Status.CodeLengths;
}

function useFixedCodes(): Status {
  if (state.hasFixedTables) return Status.Running;
  state.hasFixedTables = true;
  memory.fill(CODE_LENGTHS, 8, FIXED_LITERAL_SYMBOLS);
  memory.fill(CODE_LENGTHS + 144, 9, 256 - 144);
  memory.fill(CODE_LENGTHS + 256, 7, 280 - 256);
  memory.fill(CODE_LENGTHS + FIXED_LITERAL_SYMBOLS, 5, FIXED_DISTANCE_SYMBOLS);
  return buildCodes(FIXED_LITERAL_SYMBOLS, FIXED_DISTANCE_SYMBOLS);
}

/** Reads `count` code lengths, which have a code of their own. That borrows the distance code's place. */
function readCodeLengths(count: u32, listed: u32): bool {
  for (let index: u32 = 0; index < LENGTH_SYMBOLS; index++) {
    store<u8>(load<u8>(index, LENGTH_ORDER), index < listed ? take(3) : 0, CODE_LENGTHS);
  }
  const shape = distanceCode.build(CODE_LENGTHS, LENGTH_SYMBOLS, LITERAL_MEANINGS, DISTANCE_TABLE, LENGTH_BITS);
  if (shape !== Shape.Complete) return false;

  for (let index: u32 = 0; index < count; ) {
    const entry = Entry.lookUp(DISTANCE_TABLE, LENGTH_BITS, Bits.at(cursor.position));
    cursor.position += Entry.bitCount(entry);
    const symbol = Entry.base(entry);
    if (symbol < REPEAT_LAST) {
      store<u8>(index++, symbol, CODE_LENGTHS);
      continue;
    }
    const end = index + (symbol === MANY_ZEROS ? 11 + take(7) : 3 + take(symbol === REPEAT_LAST ? 2 : 3));
    if (end > count || (symbol === REPEAT_LAST && index === 0)) return false;
    const lengths = i8x16.splat(symbol === REPEAT_LAST ? load<i8>(index - 1, CODE_LENGTHS) : 0);
    for (; index < end; index += 16) v128.store(index, lengths, CODE_LENGTHS);
    index = end;
  }
  return true;
}

function readDynamicCodes(): Status {
  state.hasFixedTables = false;
  const literalCount = take(5) + 257;
  const distanceCount = take(5) + 1;
  if (literalCount > LITERAL_SYMBOLS || (distanceCount > DISTANCE_SYMBOLS && !state.isDeflate64))
    return Status.TooManyCodes;
  if (!readCodeLengths(literalCount + distanceCount, take(4) + 4)) return Status.CodeLengths;
  if (load<u8>(END_OF_BLOCK, CODE_LENGTHS) === 0) return Status.NoEndOfBlock;
  return buildCodes(literalCount, distanceCount);
}

function readStoredLength(): Status {
  cursor.position = Bits.positionOf(Bits.roundUp(cursor.position));
  state.storedLeft = take(16);
  return (state.storedLeft ^ take(16)) === 0xffff ? Status.Running : Status.StoredLength;
}

export function readBlockHeader(): Status {
  const start = cursor.position;
  if (start + 3 > cursor.inputEnd) return Status.NeedsInput;
  state.isFinalBlock = take(1) === 1;
  const type = take(2);
  let status = Status.ReservedBlockType;
  if (type === BlockType.Stored) status = readStoredLength();
  else if (type === BlockType.Fixed) status = useFixedCodes();
  else if (type === BlockType.Dynamic) status = readDynamicCodes();

  // What was read past the input's end is not the stream's, so any fault found there means nothing.
  if (cursor.position > cursor.inputEnd) status = Status.NeedsInput;
  if (status === Status.Running) state.stage = type === BlockType.Stored ? Stage.StoredBlock : Stage.CodedBlock;
  else cursor.position = start;
  return status;
}
