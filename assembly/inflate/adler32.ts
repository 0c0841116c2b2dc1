// Adler-32 (RFC 1950, 8.2), sixteen bytes at a time.

const MODULUS: u32 = 65521;
/** The most bytes whose sums cannot overflow 32 bits. */
const MAX_RUN: usize = 5552;

function sumLanes(lanes: v128): u32 {
  const low = i32x4.extract_lane(lanes, 0) + i32x4.extract_lane(lanes, 1);
  return low + i32x4.extract_lane(lanes, 2) + i32x4.extract_lane(lanes, 3);
}

/** Continues `adler`, which starts as 1. */
export function adler32(adler: u32, start: usize, length: usize): u32 {
  let sum = adler & 0xffff;
  let sumOfSums = adler >> 16;
  const end = start + length;
  for (let at = start; at < end; ) {
    const runEnd = at + min(end - at, MAX_RUN);
    let sums = i32x4(sum, 0, 0, 0);
    // A byte adds to the second sum once for each byte from it on: 16 times for each later vector, and by its place in its own.
    let earlierSums = i32x4.splat(0);
    let weighted = i32x4.splat(0);
    for (; at + 16 <= runEnd; at += 16) {
      const low = v128.load8x8_u(at);
      const high = v128.load8x8_u(at, 8);
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.add(low, high)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(low, i16x8(16, 15, 14, 13, 12, 11, 10, 9)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(high, i16x8(8, 7, 6, 5, 4, 3, 2, 1)));
    }
    sum = sumLanes(sums);
    sumOfSums += sumLanes(earlierSums) * 16 + sumLanes(weighted);
    for (; at < runEnd; at++) {
      sum += load<u8>(at);
      sumOfSums += sum;
    }
    sum %= MODULUS;
    sumOfSums %= MODULUS;
  }
  return (sumOfSums << 16) | sum;
}
