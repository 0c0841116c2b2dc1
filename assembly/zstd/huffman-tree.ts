// Reading a Huffman tree's description, and building its table (RFC 8878, 4.2.1).
import { Fault } from "../../src/abi/zstd";
import { Bits } from "../common/bits";
import { findStartMark } from "./backward";
import { accuracyLog } from "./distribution";
import { buildFseTable, FseEntry, readDistribution } from "./fse";
import {
  FSE_ENTRY_SIZE,
  fail,
  HUFFMAN_BITS,
  HUFFMAN_LENGTHS,
  HUFFMAN_SYMBOLS,
  state,
  WEIGHT_ENTRIES,
  WEIGHTS,
} from "./state";

/** The last symbol's weight is implied, so a description lists at most this many. */
const MAX_LISTED_WEIGHTS: u32 = 255;
const MAX_WEIGHT_LOG: u32 = 6;
const WEIGHTS_PER_WORD: u32 = 8;
/** A header byte from this up announces four-bit weights; a smaller one is the size of FSE-coded ones. */
const DIRECT_WEIGHTS: u32 = 128;

const WEIGHT_MEANINGS = memory.data(i32(FSE_ENTRY_SIZE * (HUFFMAN_BITS + 1)), 8);
for (let weight: u32 = 0; weight <= HUFFMAN_BITS; weight++) {
  store<u64>(WEIGHT_MEANINGS + weight * FSE_ENTRY_SIZE, FseEntry.meaning(weight, 0));
}

function unpackWeights(start: usize, count: u32): i32 {
  for (let symbol: u32 = 0; symbol < count; symbol += 2) {
    const pair = u32(load<u8>(start + (symbol >> 1)));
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
  let current = FseEntry.at(WEIGHT_ENTRIES, Bits.field(position + accuracyLog, accuracyLog));
  let other = FseEntry.at(WEIGHT_ENTRIES, Bits.field(position, accuracyLog));

  // Each state waits for its bits, so those are loaded ahead, for several weights at once.
  let word: u64 = 0;
  let wordPosition: u32 = 0;
  for (let count: u32 = 0; count + 2 <= MAX_LISTED_WEIGHTS; count++) {
    if (count % WEIGHTS_PER_WORD === 0) {
      wordPosition = position - WEIGHTS_PER_WORD * MAX_WEIGHT_LOG;
      word = Bits.at(wordPosition);
    }
    store<u8>(count, current.baseline, WEIGHTS);
    position -= current.stateBits;
    if (position < first) {
      store<u8>(count + 1, other.baseline, WEIGHTS);
      return count + 2;
    }
    const next = current.follow(FseEntry.scale(word >> (position - wordPosition)));
    current = other;
    other = next;
  }
  return fail(Fault.HuffmanTree);
}

/** The sum of a vector's bytes, spread over four lanes. */
function widen(bytes: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
}

/** Adds the implied last weight. Gives the longest code's length, or 0 if the weights make no tree. */
function completeWeights(listed: u32): u32 {
  for (let at: usize = 0; at < 64; at += 16) v128.store(listed + at, i8x16.splat(0), WEIGHTS);
  let sums = i32x4.splat(0);
  let seen = i8x16.splat(0);
  for (let first: u32 = 0; first < listed; first += 16) {
    // A weight's share is `(1 << weight) >> 1`, whose two bytes are looked up apart.
    const weights = v128.load(first, WEIGHTS);
    const low = i8x16.swizzle(i8x16(0, 1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0), weights);
    const high = i8x16.swizzle(i8x16(0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 8, 16, 32, 64), weights);
    sums = i32x4.add(sums, i32x4.add(widen(low), i32x4.shl(widen(high), 8)));
    seen = v128.or(seen, low);
  }
  // The longest codes, of weight 1, come in pairs, so at least one is listed.
  if (!v128.any_true(v128.and(seen, i8x16.splat(1)))) return 0;
  const total: u32 =
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3);
  const maxLength = Bits.log2(total) + 1;
  const rest: u32 = (1 << maxLength) - total;
  if (maxLength > HUFFMAN_BITS || popcnt(rest) !== 1) return 0;
  store<u8>(listed, Bits.log2(rest) + 1, WEIGHTS);
  return maxLength;
}

/** A bit for each of the 64 symbols from `first` on that has the weight in `weights`' lanes. */
function findSymbols(first: u32, weights: v128): u64 {
  const a = i8x16.bitmask(i8x16.eq(v128.load(first, WEIGHTS), weights));
  const b = i8x16.bitmask(i8x16.eq(v128.load(first, WEIGHTS + 16), weights));
  const c = i8x16.bitmask(i8x16.eq(v128.load(first, WEIGHTS + 32), weights));
  const d = i8x16.bitmask(i8x16.eq(v128.load(first, WEIGHTS + 48), weights));
  return u64(u32(a | (b << 16))) | (u64(c | (d << 16)) << 32);
}

/**
 * Codes go to symbols by rising weight, then by rising symbol (4.2.1.3). The table is always indexed by 11 bits, so that
 * the decoder shifts by a constant. What a store writes too much is overwritten, or lands in the table's spare vector.
 */
function fillTable(count: u32, maxLength: u32): void {
  let index: usize = 0;
  for (let length = maxLength; length > 0; length--) {
    const weights = i8x16.splat(i8(maxLength + 1 - length));
    const span: usize = 1 << (HUFFMAN_BITS - length);
    for (let first: u32 = 0; first < count; first += 64) {
      for (let found = findSymbols(first, weights); found !== 0; found &= found - 1) {
        const symbols = i8x16.splat(i8(first + u32(ctz(found))));
        let filled: usize = 0;
        do {
          v128.store(index + filled, symbols, HUFFMAN_SYMBOLS);
          v128.store(index + filled, i8x16.splat(i8(length)), HUFFMAN_LENGTHS);
          filled += 16;
        } while (filled < span);
        index += span;
      }
    }
  }
}

/** Reads the description at `start` into the stream's table, and gives the address after it. */
export function readHuffmanTree(start: usize, end: usize): i32 {
  const header = u32(load<u8>(start));
  const directCount = header + 1 - DIRECT_WEIGHTS;
  const next = start + 1 + (header < DIRECT_WEIGHTS ? header : (directCount + 1) >> 1);
  if (next > end) return fail(Fault.HuffmanTree);
  const listed = header < DIRECT_WEIGHTS ? decodeWeights(start + 1, next) : unpackWeights(start + 1, directCount);
  if (listed < 0) return listed;

  const maxLength = completeWeights(listed);
  if (maxLength === 0) return fail(Fault.HuffmanTree);
  fillTable(listed + 1, maxLength);
  state.hasHuffmanTable = true;
  return i32(next);
}
