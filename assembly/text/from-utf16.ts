// UTF-16LE, with zeros before and after it, as WTF-8.
//
// Each unit makes its own bytes: one, two or three, and each half of a surrogate pair two of the pair's four. They are
// made at the end of a lane, and then packed together.
import { Units } from "./lanes";
import { PACK_PAIRS, PACK_TRIPLES } from "./shuffles";

class Encode {
  /** Bits 6 to 11 in a lane's first byte and 0 to 5 in its second, under `markers`. */
  @inline
  static lastTwo(units: v128, markers: u16): v128 {
    const first = Units.mask(i16x8.shr_u(units, 6), 0x3f);
    return Units.set(v128.or(first, Units.mask(i16x8.shl(units, 8), 0x3f00)), markers);
  }

  /** The two bytes that the units at `address` make if they are halves of pairs. */
  @inline
  static halfOfPair(address: usize, isLead: v128): v128 {
    const tenBits = Units.mask(v128.load(address), 0x3ff);
    const ofLead = i16x8.shr_u(i16x8.add(tenBits, i16x8.splat(i16(0x10000 >> 10))), 2);
    const ofTrail = v128.or(tenBits, i16x8.shl(v128.load(address - 2), 10));
    const twelveBits = v128.bitselect(ofLead, ofTrail, isLead);
    return v128.or(Encode.lastTwo(twelveBits, 0x8080), Units.mask(isLead, 0x70));
  }

  /** Stores four lanes of three bytes, less a byte for each bit in `skip`, and gives the address after them. */
  @inline
  static emitTriples(output: usize, triples: v128, skip: u32): usize {
    v128.store(output, i8x16.swizzle(triples, v128.load(skip * 16, PACK_TRIPLES)));
    return output + 12 - popcnt(skip);
  }
}

/** Gives the output's length. */
export function utf16ToWtf8(start: usize, end: usize, to: usize): usize {
  let output = to;
  let at = start;
  for (; at < end; at += 16) {
    const units = v128.load(at);
    const following = v128.load(at, 16);
    if (!v128.any_true(Units.mask(v128.or(units, following), 0xff80))) {
      v128.store(output, i8x16.narrow_i16x8_u(units, following));
      output += 16;
      at += 16;
      continue;
    }

    const isAscii = Units.isAscii(units);
    let isShort = Units.fitsTwoBytes(units);
    let last = v128.bitselect(
      i16x8.shl(units, 8),
      v128.or(Encode.lastTwo(units, 0x8080), Units.mask(isShort, 0x40)),
      isAscii,
    );
    if (i16x8.all_true(isShort)) {
      const skip = i16x8.bitmask(isAscii);
      v128.store(output, i8x16.swizzle(last, v128.load(skip * 16, PACK_PAIRS)));
      output += 16 - popcnt(skip);
      continue;
    }

    if (v128.any_true(Units.isSurrogate(units))) {
      const isPaired = Units.isPaired(at);
      last = v128.bitselect(Encode.halfOfPair(at, Units.startsPair(at)), last, isPaired);
      isShort = v128.or(isShort, isPaired);
    }
    const first = Units.set(i16x8.shr_u(units, 4), 0xe000);
    const skip = i8x16.bitmask(v128.or(Units.mask(isAscii, 0xff), Units.mask(isShort, 0xff00)));
    output = Encode.emitTriples(output, i16x8.shuffle(first, last, 0, 8, 1, 9, 2, 10, 3, 11), skip & 0xff);
    output = Encode.emitTriples(output, i16x8.shuffle(first, last, 4, 12, 5, 13, 6, 14, 7, 15), skip >> 8);
  }
  return output - to - (at - end) / 2;
}

/** The length as WTF-8. */
export function measureAsWtf8(start: usize, end: usize): usize {
  let length: usize = 0;
  let at = start;
  for (; at < end; at += 16) {
    const units = v128.load(at);
    length += 24 - Units.count(Units.isAscii(units)) - Units.count(Units.fitsTwoBytes(units));
  }
  return length - (at - end) / 2 - countPairs(start, end) * 2;
}

export function countPairs(start: usize, end: usize): usize {
  let pairs: usize = 0;
  for (let at = start; at < end; at += 16) pairs += Units.count(Units.startsPair(at));
  return pairs;
}

/** The address of the first lone surrogate, or `end`. With `replace` there is none, since each becomes U+FFFD. */
export function findLoneSurrogate(start: usize, end: usize, replace: bool): usize {
  for (let at = start; at < end; at += 16) {
    const units = v128.load(at);
    if (!v128.any_true(Units.isSurrogate(units))) continue;
    const isLone = v128.andnot(Units.isSurrogate(units), Units.isPaired(at));
    if (!v128.any_true(isLone)) continue;
    if (!replace) return at + ctz(i8x16.bitmask(isLone));
    v128.store(at, v128.bitselect(i16x8.splat(i16(0xfffd)), units, isLone));
  }
  return end;
}

/** Turns big-endian units into little-endian ones, or back, and may do so to some after `end`. */
export function swapBytes(start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) {
    v128.store(at, v128.or(i16x8.shl(v128.load(at), 8), i16x8.shr_u(v128.load(at), 8)));
  }
}
