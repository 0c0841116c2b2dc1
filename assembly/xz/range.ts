// The range decoder and its adaptive bits (LZMA specification, "Range Decoder").
//
// A bit splits the range at a bound. It is 0 if the code is below that, and the part with the code is the next range.
// These are the steps of that. Their caller holds the range and the code, as a function cannot give back both.
import { ADAPTED, cursor } from "./state";

/** Below this, a byte is shifted into the range and the code before the next bit. */
export const MIN_RANGE: u32 = 1 << 24;

/** A probability is that of a 0, in this many bits. */
const PRECISION: u32 = 11;
const CERTAIN: u32 = 1 << PRECISION;
export const EVEN_CHANCE: u16 = u16(CERTAIN >> 1);
/** Each bit moves its probability a 32nd of the way to certainty. */
const ADAPTATION: u32 = 5;

// What each probability becomes after a 0, and after a 1. Looking that up takes half the instructions.
for (let probability: u32 = 0; probability < CERTAIN; probability++) {
  store<u16>(4 * probability, probability + ((CERTAIN - probability) >> ADAPTATION), ADAPTED);
  store<u16>(4 * probability, probability - (probability >> ADAPTATION), ADAPTED + 2);
}

/** A bit that is branched on, whose probability is at `at`. */
export class Choice {
  @inline
  static bound(range: u32, at: usize): u32 {
    return Bit.bound(range, load<u16>(at));
  }

  @inline
  static sawZero(at: usize): void {
    store<u16>(at, load<u16>(4 * u32(load<u16>(at)), ADAPTED));
  }

  @inline
  static sawOne(at: usize): void {
    store<u16>(at, load<u16>(4 * u32(load<u16>(at)), ADAPTED + 2));
  }
}

/**
 * A bit that no processor could predict, and that is therefore decoded without a branch. `zero` is all ones if it is 0,
 * and else 0. V8 makes a bare conditional move only of a comparison that has one use, so each is spelt differently.
 */
export class Bit {
  /** The input pointer stays in memory: one bit in ten needs it, and every bit needs the register. */
  @inline
  static shiftIn(code: u32): u32 {
    return (code << 8) | load<u8>(cursor.input++);
  }

  @inline
  static bound(range: u32, probability: u32): u32 {
    return (range >> PRECISION) * probability;
  }

  @inline
  static zero(code: u32, bound: u32): u32 {
    return u32((u64(code) - bound) >> 32);
  }

  @inline
  static nextRange(range: u32, code: u32, bound: u32): u32 {
    return select<u32>(range - bound, bound, code >= bound);
  }

  @inline
  static nextCode(code: u32, bound: u32, zero: u32): u32 {
    return u32(u64(code) - bound) + (bound & zero);
  }

  @inline
  static adapt(at: usize, probability: u32, zero: u32): void {
    store<u16>(at, load<u16>(2 * (2 * probability + zero), ADAPTED + 2));
  }
}

/** A bit tree: node 1 is the root, and the children of node `n` are `2n` and `2n + 1`. */
export class Tree {
  @inline
  static child(node: u32, zero: u32): u32 {
    return 2 * node + 1 + zero;
  }

  /** Adapts a node, and gives its child's probability. Both are loaded, so that the next bit need not wait for memory. */
  @inline
  static descend(tree: usize, node: u32, probability: u32, code: u32, bound: u32): u32 {
    const next = select<u32>(load<u16>(tree + 4 * node), load<u16>(tree + 4 * node, 2), code < bound);
    Bit.adapt(tree + 2 * node, probability, Bit.zero(code, bound));
    return next;
  }
}
