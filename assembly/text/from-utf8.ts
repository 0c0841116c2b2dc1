// Valid UTF-8 or WTF-8, with zeros before and after it, as UTF-16LE.
//
// Every byte is decoded as if it ended a character, from the bytes before it, and the lanes that do are then packed
// together. So the loop always moves on by a vector, and need not wait to learn where the next character starts.
import { Bytes, Units } from "./lanes";
import { KEEP_UNITS } from "./shuffles";

class Decode {
  /** Stores the lanes whose bit is set in `keep`, and gives the address after them. */
  @inline
  static emit(output: usize, units: v128, keep: u32): usize {
    v128.store(output, i8x16.swizzle(units, v128.load(keep * 16, KEEP_UNITS)));
    return output + popcnt(keep) * 2;
  }

  /** Of a four-byte character, the third byte has decoded to the code point's top 15 bits, and the fourth to its low 16. */
  @inline
  static surrogates(units: v128, isThird: v128, isFourth: v128): v128 {
    const lead = i16x8.add(i16x8.shr_u(units, 4), i16x8.splat(i16(0xd800 - (0x10000 >> 10))));
    const trail = Units.set(Units.mask(units, 0x3ff), 0xdc00);
    return v128.bitselect(lead, v128.bitselect(trail, units, isFourth), isThird);
  }

  @inline
  static firstHalf(low: v128, high: v128): v128 {
    return i8x16.shuffle(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  }

  @inline
  static secondHalf(low: v128, high: v128): v128 {
    return i8x16.shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
  }
}

/** Gives the output's length. */
export function utf8ToUtf16(start: usize, end: usize, to: usize): usize {
  let output = to;
  let at = start;
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    if (i8x16.bitmask(bytes) === 0) {
      v128.store(output, i16x8.extend_low_i8x16_u(bytes));
      v128.store(output, i16x8.extend_high_i8x16_u(bytes), 16);
      output += 32;
      continue;
    }
    const continues = Bytes.isContinuation(bytes);
    const oneBack = v128.and(v128.load(at - 1), continues);
    const twoBack = v128.load(at - 2);
    const low = v128.or(Bytes.mask(bytes, 0x7f), Bytes.shiftUp(oneBack, 6, 0xc0));
    const top = v128.and(Bytes.shiftUp(twoBack, 4, 0xf0), Bytes.isContinuation(oneBack));
    const high = v128.or(Bytes.shiftDown(oneBack, 2, 0x0f), top);
    let first = Decode.firstHalf(low, high);
    let second = Decode.secondHalf(low, high);
    let keep = i8x16.bitmask(Bytes.isContinuation(v128.load(at, 1))) ^ 0xffff;

    const threeBack = v128.load(at - 3);
    if (v128.any_true(Bytes.startsFour(i8x16.max_u(twoBack, threeBack)))) {
      const isThird = Bytes.startsFour(twoBack);
      const isFourth = Bytes.startsFour(threeBack);
      first = Decode.surrogates(first, Decode.firstHalf(isThird, isThird), Decode.firstHalf(isFourth, isFourth));
      second = Decode.surrogates(second, Decode.secondHalf(isThird, isThird), Decode.secondHalf(isFourth, isFourth));
      keep |= i8x16.bitmask(isThird);
    }
    output = Decode.emit(Decode.emit(output, first, keep & 0xff), second, keep >> 8);
  }
  return output - to - (at - end) * 2;
}

/** The number of code points, or with `inUnits` of UTF-16 code units. */
export function countInUtf8(start: usize, end: usize, inUnits: bool): usize {
  let continuations: usize = 0;
  let pairs: usize = 0;
  for (let at = start; at < end; at += 16) {
    continuations += Bytes.count(Bytes.isContinuation(v128.load(at)));
    pairs += Bytes.count(Bytes.startsFour(v128.load(at)));
  }
  return end - start - continuations + (inUnits ? pairs : 0);
}
