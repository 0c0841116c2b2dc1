// Literals and matches (LZMA specification, "LZMA Decoding").
import { LITERAL_CODER_SIZE, Status } from "../../src/abi/xz";
import { Copy } from "../common/copy";
import { Bit, Choice, MIN_RANGE, Tree } from "./range";
import {
  cursor,
  DISTANCE_ALIGNMENT,
  DISTANCE_BITS,
  DISTANCE_SLOTS,
  IS_LONG_REP0,
  IS_MATCH,
  IS_OLDER_REP,
  IS_REP,
  LONG_LENGTHS,
  lzma,
  MATCH_LENGTHS,
  MIDDLING_LENGTHS,
  REP_LENGTHS,
  SHORT_LENGTHS,
} from "./state";

/** The histories from this one on end with a match. */
const AFTER_MATCH: u32 = 7;
/** For each history, in four bits, what it becomes with a literal. */
const WITH_LITERAL: u64 = 0x546543210000;
/** From this slot on, a distance's middle bits have no probabilities. */
const FIRST_DIRECT_SLOT: u32 = 14;

export class Window {
  /** The probabilities for a literal at `output`. An address is congruent to its position in the stream, modulo 16. */
  @inline
  static literalCoder(output: usize): usize {
    const context = (((output << 8) | load<u8>(output - 1)) & lzma.literalMask) << lzma.contextBits;
    return cursor.literalCoders + (context >> 8) * LITERAL_CODER_SIZE;
  }

  /** Where the bytes are that a match repeats. */
  @inline
  static source(output: usize, rep: u32): usize {
    return output + ~rep + select<usize>(cursor.lapLength, 0, rep >= output - cursor.ring);
  }
}

/**
 * Decodes one symbol, and more until either limit is reached. It does not look at the limits within a symbol. A match
 * that reaches too far, as the end marker does, stops it with that distance in `rep0`.
 *
 * It is all one function, so that the range and the code never leave their registers. What only a few bits of a
 * symbol need stays in memory, or V8 would spill those two.
 */
export function decodeSymbols(inputLimit: usize, outputLimit: usize): Status {
  let range = lzma.range;
  let code = lzma.code;
  let output = cursor.output;
  let probability: u32;
  let status = Status.Running;
  do {
    const position = u32(output) & lzma.positionMask;
    let at: usize = IS_MATCH + 32 * lzma.history + 2 * position;
    if (range < MIN_RANGE) {
      range <<= 8;
      code = Bit.shiftIn(code);
    }
    let bound = Choice.bound(range, at);
    if (code < bound) {
      range = bound;
      Choice.sawZero(at);
      const tree = Window.literalCoder(output);
      let node: u32 = 1;
      if (lzma.history < AFTER_MATCH) {
        probability = load<u16>(tree, 2);
        do {
          if (range < MIN_RANGE) {
            range <<= 8;
            code = Bit.shiftIn(code);
          }
          bound = Bit.bound(range, probability);
          const zero = Bit.zero(code, bound);
          probability = Tree.descend(tree, node, probability, code, bound);
          range = Bit.nextRange(range, code, bound);
          code = Bit.nextCode(code, bound, zero);
          node = Tree.child(node, zero);
        } while (node < 256);
      } else {
        // While its bits agree with the byte that would have continued the match, a literal uses two other trees.
        let expected = u32(load<u8>(Window.source(output, lzma.rep0)));
        let agrees: u32 = 256;
        do {
          expected <<= 1;
          at = tree + 2 * (agrees + (expected & agrees) + node);
          probability = load<u16>(at);
          if (range < MIN_RANGE) {
            range <<= 8;
            code = Bit.shiftIn(code);
          }
          bound = Bit.bound(range, probability);
          const zero = Bit.zero(code, bound);
          Bit.adapt(at, probability, zero);
          range = Bit.nextRange(range, code, bound);
          code = Bit.nextCode(code, bound, zero);
          node = Tree.child(node, zero);
          agrees &= expected ^ zero;
        } while (node < 256);
      }
      store<u8>(output++, node);
      lzma.history = u32(WITH_LITERAL >> (4 * lzma.history)) & 15;
      continue;
    }
    range -= bound;
    code -= bound;
    Choice.sawOne(at);

    // Which distance: a new one, or one of the last four.
    let lengths = REP_LENGTHS;
    let length: u32 = 0;
    at = IS_REP + 2 * lzma.history;
    if (range < MIN_RANGE) {
      range <<= 8;
      code = Bit.shiftIn(code);
    }
    bound = Choice.bound(range, at);
    if (code < bound) {
      range = bound;
      Choice.sawZero(at);
      lengths = MATCH_LENGTHS;
      lzma.rep3 = lzma.rep2;
      lzma.rep2 = lzma.rep1;
      lzma.rep1 = lzma.rep0;
      lzma.history = select<u32>(7, 10, lzma.history < AFTER_MATCH);
    } else {
      range -= bound;
      code -= bound;
      Choice.sawOne(at);
      at = IS_OLDER_REP + 2 * lzma.history;
      if (range < MIN_RANGE) {
        range <<= 8;
        code = Bit.shiftIn(code);
      }
      bound = Choice.bound(range, at);
      if (code < bound) {
        range = bound;
        Choice.sawZero(at);
        at = IS_LONG_REP0 + 32 * lzma.history + 2 * position;
        if (range < MIN_RANGE) {
          range <<= 8;
          code = Bit.shiftIn(code);
        }
        bound = Choice.bound(range, at);
        if (code < bound) {
          range = bound;
          Choice.sawZero(at);
          length = 1;
        } else {
          range -= bound;
          code -= bound;
          Choice.sawOne(at);
        }
      } else {
        range -= bound;
        code -= bound;
        Choice.sawOne(at);
        let rep = lzma.rep1;
        at += 32;
        if (range < MIN_RANGE) {
          range <<= 8;
          code = Bit.shiftIn(code);
        }
        bound = Choice.bound(range, at);
        if (code < bound) {
          range = bound;
          Choice.sawZero(at);
        } else {
          range -= bound;
          code -= bound;
          Choice.sawOne(at);
          at += 32;
          probability = load<u16>(at);
          if (range < MIN_RANGE) {
            range <<= 8;
            code = Bit.shiftIn(code);
          }
          bound = Bit.bound(range, probability);
          const zero = Bit.zero(code, bound);
          Bit.adapt(at, probability, zero);
          range = Bit.nextRange(range, code, bound);
          code = Bit.nextCode(code, bound, zero);
          rep = select<u32>(lzma.rep2, lzma.rep3, zero);
          lzma.rep3 = select<u32>(lzma.rep3, lzma.rep2, zero);
          lzma.rep2 = lzma.rep1;
        }
        lzma.rep1 = lzma.rep0;
        lzma.rep0 = rep;
      }
      lzma.history = select<u32>(8 + length, 11, lzma.history < AFTER_MATCH);
    }

    if (length === 0) {
      let tree = lengths + SHORT_LENGTHS + 16 * position;
      let leaves: u32 = 8;
      length = 2;
      if (range < MIN_RANGE) {
        range <<= 8;
        code = Bit.shiftIn(code);
      }
      bound = Choice.bound(range, lengths);
      if (code < bound) {
        range = bound;
        Choice.sawZero(lengths);
      } else {
        range -= bound;
        code -= bound;
        Choice.sawOne(lengths);
        if (range < MIN_RANGE) {
          range <<= 8;
          code = Bit.shiftIn(code);
        }
        bound = Choice.bound(range, lengths + 2);
        if (code < bound) {
          range = bound;
          Choice.sawZero(lengths + 2);
          tree += MIDDLING_LENGTHS - SHORT_LENGTHS;
          length = 10;
        } else {
          range -= bound;
          code -= bound;
          Choice.sawOne(lengths + 2);
          tree = lengths + LONG_LENGTHS;
          leaves = 256;
          length = 18;
        }
      }
      let node: u32 = 1;
      probability = load<u16>(tree, 2);
      do {
        if (range < MIN_RANGE) {
          range <<= 8;
          code = Bit.shiftIn(code);
        }
        bound = Bit.bound(range, probability);
        const zero = Bit.zero(code, bound);
        probability = Tree.descend(tree, node, probability, code, bound);
        range = Bit.nextRange(range, code, bound);
        code = Bit.nextCode(code, bound, zero);
        node = Tree.child(node, zero);
      } while (node < leaves);
      length += node - leaves;
    }

    if (lengths === MATCH_LENGTHS) {
      // A slot gives the distance's top two bits and how many follow.
      let tree = DISTANCE_SLOTS + 128 * min<u32>(length - 2, 3);
      let node: u32 = 1;
      probability = load<u16>(tree, 2);
      do {
        if (range < MIN_RANGE) {
          range <<= 8;
          code = Bit.shiftIn(code);
        }
        bound = Bit.bound(range, probability);
        const zero = Bit.zero(code, bound);
        probability = Tree.descend(tree, node, probability, code, bound);
        range = Bit.nextRange(range, code, bound);
        code = Bit.nextCode(code, bound, zero);
        node = Tree.child(node, zero);
      } while (node < 64);
      const slot = node - 64;
      let rep = slot;
      if (slot >= 4) {
        let bits = (slot >> 1) - 1;
        rep = 2 | (slot & 1);
        if (slot < FIRST_DIRECT_SLOT) {
          tree = DISTANCE_BITS + 2 * (rep << bits);
        } else {
          // These bits have even chances.
          do {
            if (range < MIN_RANGE) {
              range <<= 8;
              code = Bit.shiftIn(code);
            }
            range >>= 1;
            const zero: u32 = i32(code - range) >> 31;
            code = code - range + (range & zero);
            rep = Tree.child(rep, zero);
          } while (--bits > 4);
          tree = DISTANCE_ALIGNMENT;
        }
        // The last bits come lowest first.
        rep <<= bits;
        const end: u32 = 1 << bits;
        let weight: u32 = 1;
        node = 1;
        probability = load<u16>(tree, 2);
        do {
          if (range < MIN_RANGE) {
            range <<= 8;
            code = Bit.shiftIn(code);
          }
          bound = Bit.bound(range, probability);
          const zero = Bit.zero(code, bound);
          probability = Tree.descend(tree, node, probability, code, bound);
          range = Bit.nextRange(range, code, bound);
          code = Bit.nextCode(code, bound, zero);
          node = Tree.child(node, zero);
          rep |= weight & ~zero;
          weight <<= 1;
        } while (weight < end);
      }
      lzma.rep0 = rep;
    }

    const rep = lzma.rep0;
    if (rep >= output - cursor.origin || rep >= cursor.dictionarySize) {
      status = Status.DistanceTooFar;
      break;
    }
    Copy.match(output, Window.source(output, rep), rep + 1, length);
    output += length;
  } while (cursor.input < inputLimit && output < outputLimit);
  lzma.range = range;
  lzma.code = code;
  cursor.output = output;
  return status;
}
