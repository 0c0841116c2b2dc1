// Making a Huffman code for the bytes in `BYTE_HISTOGRAM` (RFC 8878, 4.2.1).
import {
  BRANCHES,
  BYTE_HISTOGRAM,
  HUFFMAN_CODES,
  HUFFMAN_LENGTHS,
  LEAVES,
  NEW_LENGTHS,
  UNSORTED_LEAVES,
} from "./state";
import { Words } from "./words";

export const MAX_LENGTH: u32 = 11;
/** A `u32` for each length: how many codes have it, or the next of those codes. */
const PER_LENGTH = memory.data(4 * 16, 16);

/** Lists the bytes that occur in `LEAVES`, each below its count, the rarest first. Gives their number. */
function sortLeaves(): u32 {
  let count: u32 = 0;
  for (let byte: u32 = 0; byte < 256; byte++) {
    const uses = Words.get(BYTE_HISTOGRAM, byte);
    Words.set(UNSORTED_LEAVES, count, (uses << 8) | byte);
    count += u32(uses !== 0);
  }
  // A leaf's place is the number of smaller ones. Counting those for eight at once is quicker than a sort that branches.
  for (let first: u32 = 0; first < count; first += 8) {
    const low = v128.load(4 * first, UNSORTED_LEAVES);
    const high = v128.load(4 * first, UNSORTED_LEAVES + 16);
    let lowPlaces = i32x4.splat(0);
    let highPlaces = i32x4.splat(0);
    for (let other: u32 = 0; other < count; other++) {
      const leaf = v128.load32_splat(4 * other, UNSORTED_LEAVES);
      lowPlaces = i32x4.sub(lowPlaces, i32x4.gt_s(low, leaf));
      highPlaces = i32x4.sub(highPlaces, i32x4.gt_s(high, leaf));
    }
    v128.store(4 * first, lowPlaces, BRANCHES);
    v128.store(4 * first, highPlaces, BRANCHES + 16);
  }
  for (let leaf: u32 = 0; leaf < count; leaf++) {
    Words.set(LEAVES, Words.get(BRANCHES, leaf), Words.get(UNSORTED_LEAVES, leaf));
  }
  return count;
}

/** Joins the two lightest nodes until one is left. A word of `BRANCHES` is a weight at first, and then a parent. */
function growTree(leafCount: u32): void {
  Words.set(LEAVES, leafCount, u32.MAX_VALUE);
  for (let made: u32 = 0, leaf: u32 = 0, branch: u32 = 0; made < leafCount - 1; made++) {
    Words.set(BRANCHES, made, u32.MAX_VALUE);
    let weight: u32 = 0;
    for (let child = 0; child < 2; child++) {
      const leafWeight = Words.get(LEAVES, leaf) >> 8;
      const branchWeight = Words.get(BRANCHES, branch);
      const isLeaf = leafWeight <= branchWeight;
      weight += min(leafWeight, branchWeight);
      Words.set(BRANCHES, branch, select(branchWeight, made, isLeaf));
      leaf += u32(isLeaf);
      branch += u32(!isLeaf);
    }
    Words.set(BRANCHES, made, weight);
  }
}

/** Counts the codes of each length. Each branch replaces a code by two longer ones; one that lies too deep moves up. */
function countLengths(leafCount: u32): void {
  Words.clear(PER_LENGTH, 64);
  Words.set(PER_LENGTH, 1, 2);
  Words.set(BRANCHES, leafCount - 2, 0);
  for (let branch = i32(leafCount) - 3; branch >= 0; branch--) {
    const depth = Words.get(BRANCHES, Words.get(BRANCHES, branch)) + 1;
    Words.set(BRANCHES, branch, depth);
    let length = min(depth, MAX_LENGTH - 1);
    while (Words.get(PER_LENGTH, length) === 0) length--;
    Words.add(PER_LENGTH, length, -1);
    Words.add(PER_LENGTH, length + 1, 2);
  }
}

/** Puts the lengths of a code for two bytes or more in `NEW_LENGTHS`, and gives the longest. */
export function chooseLengths(): u32 {
  const leafCount = sortLeaves();
  growTree(leafCount);
  countLengths(leafCount);
  Words.clear(NEW_LENGTHS, 256);
  for (let length = MAX_LENGTH, leaf: u32 = 0; length > 0; length--) {
    for (const end = leaf + Words.get(PER_LENGTH, length); leaf < end; leaf++) {
      store<u8>(Words.get(LEAVES, leaf) & 255, length, NEW_LENGTHS);
    }
  }
  return load<u8>(Words.get(LEAVES, 0) & 255, NEW_LENGTHS);
}

/** Makes the chosen lengths the stream's code. Codes rise from the longest to the shortest, and then by byte (4.2.1.3). */
export function adoptLengths(byteCount: u32): void {
  for (let length = MAX_LENGTH, code: u32 = 0; length > 0; length--) {
    const count = Words.get(PER_LENGTH, length);
    Words.set(PER_LENGTH, length, code);
    code = (code + count) >> 1;
  }
  for (let at: usize = 0; at < 256; at += 16) v128.store(at, v128.load(at, NEW_LENGTHS), HUFFMAN_LENGTHS);
  for (let byte: u32 = 0; byte < byteCount; byte++) {
    const length = u32(load<u8>(byte, NEW_LENGTHS));
    store<u16>(2 * byte, Words.get(PER_LENGTH, length), HUFFMAN_CODES);
    Words.add(PER_LENGTH, length, 1);
  }
}
