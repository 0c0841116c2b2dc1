// Reading a Huffman tree's description, and building its table (RFC 8878, 4.2.1).
import { Fault } from "../../src/abi/zstd";
import { Bits } from "../shared/bits";
import { findStartMark } from "./backward";
import { accuracyLog, buildFseTable, FseEntry, readDistribution } from "./fse";
import {
  FSE_ENTRY_SIZE,
  fail,
  HUFFMAN_BITS,
  HUFFMAN_LENGTHS,
  HUFFMAN_SYMBOLS,
  SORTED_SYMBOLS,
  state,
  WEIGHT_COUNTS,
  WEIGHT_ENTRIES,
  WEIGHTS,
} from "./state";

/** The last symbol's weight is implied, so a description lists at most this many. */
const MAX_LISTED_WEIGHTS: u32 = 255;
const MAX_WEIGHT_LOG: u32 = 6;
/** A header byte from this up announces four-bit weights; a smaller one is the size of FSE-coded ones. */
const DIRECT_WEIGHTS: u32 = 128;

const WEIGHT_MEANINGS = memory.data(<i32>(FSE_ENTRY_SIZE * (HUFFMAN_BITS + 1)), 8);
for (let weight: u32 = 0; weight <= HUFFMAN_BITS; weight++) {
  store<u64>(WEIGHT_MEANINGS + weight * FSE_ENTRY_SIZE, FseEntry.meaning(weight, 0));
}

function unpackWeights(start: usize, count: u32): i32 {
  for (let symbol: u32 = 0; symbol < count; symbol += 2) {
    const pair = <u32>load<u8>(start + (symbol >> 1));
    store<u16>(symbol, (pair >> 4) | ((pair & 15) << 8), WEIGHTS);
  }
  return count;
}

/** Two states take turns, until one of them needs more bits than are left (4.2.1.2). Gives the number of weights. */
function decodeWeights(start: usize, end: usize): i32 {
  const stream = readDistribution(start, end, HUFFMAN_BITS + 1, MAX_WEIGHT_LOG);
  if (stream < 0) return fail(Fault.HuffmanTree);
  buildFseTable(WEIGHT_ENTRIES, WEIGHT_MEANINGS);

  const first = Bits.positionOf(stream);
  let position = findStartMark(stream, end);
  if (position < first + 2 * accuracyLog) return fail(Fault.HuffmanTree);
  position -= 2 * accuracyLog;
  let current = FseEntry.at(WEIGHT_ENTRIES, Bits.field(position + accuracyLog, accuracyLog) * <u32>FSE_ENTRY_SIZE);
  let other = FseEntry.at(WEIGHT_ENTRIES, Bits.field(position, accuracyLog) * <u32>FSE_ENTRY_SIZE);

  for (let count: u32 = 0; count + 2 <= MAX_LISTED_WEIGHTS; count++) {
    store<u8>(count, current.baseline, WEIGHTS);
    position -= current.stateBits;
    if (position < first) {
      store<u8>(count + 1, other.baseline, WEIGHTS);
      return count + 2;
    }
    const next = FseEntry.at(WEIGHT_ENTRIES, current.follow(Bits.at(position)));
    current = other;
    other = next;
  }
  return fail(Fault.HuffmanTree);
}

/** Adds the implied last weight and counts the symbols of each weight. Gives the longest code's length, or 0. */
function completeWeights(listed: u32): u32 {
  for (let at: usize = 0; at < 64; at += 16) v128.store(at, i32x4.splat(0), WEIGHT_COUNTS);
  let total: u32 = 0;
  for (let symbol: u32 = 0; symbol < listed; symbol++) {
    const weight = <u32>load<u8>(symbol, WEIGHTS);
    total += (1 << weight) >> 1;
    store<u32>(4 * weight, load<u32>(4 * weight, WEIGHT_COUNTS) + 1, WEIGHT_COUNTS);
  }
  if (total === 0) return 0;
  const maxLength = Bits.log2(total) + 1;
  const rest = (1 << maxLength) - total;
  if (maxLength > HUFFMAN_BITS || popcnt(rest) !== 1) return 0;
  const weight = Bits.log2(rest) + 1;
  store<u8>(listed, weight, WEIGHTS);
  store<u32>(4 * weight, load<u32>(4 * weight, WEIGHT_COUNTS) + 1, WEIGHT_COUNTS);
  // Some code must have the longest length.
  return load<u32>(4, WEIGHT_COUNTS) > 0 ? maxLength : 0;
}

/** Codes go to symbols by rising weight, then by rising symbol (4.2.1.3). */
function sortSymbols(count: u32): void {
  let before: u32 = 0;
  for (let weight: u32 = 0; weight <= HUFFMAN_BITS; weight++) {
    const ofWeight = load<u32>(4 * weight, WEIGHT_COUNTS);
    store<u32>(4 * weight, before, WEIGHT_COUNTS);
    before += ofWeight;
  }
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const weight = <u32>load<u8>(symbol, WEIGHTS);
    const rank = load<u32>(4 * weight, WEIGHT_COUNTS);
    store<u8>(rank, symbol, SORTED_SYMBOLS);
    store<u32>(4 * weight, rank + 1, WEIGHT_COUNTS);
  }
}

/** The table is always indexed by 11 bits, whatever the longest code, so that the decoder shifts by a constant. */
function fillTable(count: u32, maxLength: u32): void {
  let index: usize = 0;
  for (let rank = load<u32>(WEIGHT_COUNTS); rank < count; rank++) {
    const symbol = <u32>load<u8>(rank, SORTED_SYMBOLS);
    const length = maxLength + 1 - <u32>load<u8>(symbol, WEIGHTS);
    const end = index + (1 << (HUFFMAN_BITS - length));
    // What runs over is overwritten by later symbols, or lands in the table's spare vector.
    for (; index < end; index += 16) {
      v128.store(index, i8x16.splat(<i8>symbol), HUFFMAN_SYMBOLS);
      v128.store(index, i8x16.splat(<i8>length), HUFFMAN_LENGTHS);
    }
    index = end;
  }
}

/** Reads the description at `start` into the stream's table, and gives the address after it. */
export function readHuffmanTree(start: usize, end: usize): i32 {
  const header = <u32>load<u8>(start);
  const directCount = header + 1 - DIRECT_WEIGHTS;
  const next = start + 1 + (header < DIRECT_WEIGHTS ? header : (directCount + 1) >> 1);
  if (next > end) return fail(Fault.HuffmanTree);
  const listed = header < DIRECT_WEIGHTS ? decodeWeights(start + 1, next) : unpackWeights(start + 1, directCount);
  if (listed < 0) return listed;

  const maxLength = completeWeights(listed);
  if (maxLength === 0) return fail(Fault.HuffmanTree);
  sortSymbols(listed + 1);
  fillTable(listed + 1, maxLength);
  state.hasHuffmanTable = true;
  return <i32>next;
}
