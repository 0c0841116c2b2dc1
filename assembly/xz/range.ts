// The range decoder and its adaptive bits (LZMA specification, "Range Decoder").

/** A probability is that of a 0, in 11 bits. */
const ONE: u32 = 1 << 11;
export const EVEN_CHANCE: u16 = u16(ONE >> 1);
/** Each bit moves its probability a 32nd of the way to certainty. */
const ADAPTATION: u32 = 5;

/**
 * A `coder` is the range in the high half of a word and the code in the low half. One word can pass through these
 * functions and stay in a register, and one shift or one choice serves both halves.
 */
export class Range {
  /** Whether a byte must be shifted in before the next bit. */
  @inline
  static isLow(coder: u64): bool {
    return coder >> 56 === 0;
  }

  @inline
  static shiftIn(coder: u64, input: usize): u64 {
    return (coder << 8) | load<u8>(input);
  }

  /** For a bit that is branched on: ask this, and then call `takeZero` or `takeOne`. */
  @inline
  static isZero(coder: u64, probability: u32): bool {
    return u32(coder) < u32(Range.bound(coder, probability));
  }

  @inline
  static takeZero(coder: u64, probability: u32, at: usize): u64 {
    store<u16>(at, probability + ((ONE - probability) >> ADAPTATION));
    return Range.below(coder, Range.bound(coder, probability));
  }

  @inline
  static takeOne(coder: u64, probability: u32, at: usize): u64 {
    store<u16>(at, probability - (probability >> ADAPTATION));
    return Range.above(coder, Range.bound(coder, probability));
  }

  /** For a bit that no processor could predict: all ones if it is 0, else 0. Then call `take`. */
  @inline
  static zeroMask(coder: u64, probability: u32): u32 {
    return u32(i64(u64(u32(coder)) - Range.bound(coder, probability)) >> 63);
  }

  @inline
  static take(coder: u64, probability: u32, at: usize, zeroMask: u32): u64 {
    // The shift rounds down, so 31 more make it round towards the old probability in both directions.
    store<u16>(at, probability - (i32(probability + (zeroMask & (31 - ONE))) >> ADAPTATION));
    const bound = Range.bound(coder, probability);
    return select<u64>(Range.below(coder, bound), Range.above(coder, bound), u32(coder) < u32(bound));
  }

  /** A bit of even chance, which has no probability. */
  @inline
  static directBit(coder: u64): u32 {
    return u32(u32(coder) >= u32(coder >> 33));
  }

  @inline
  static takeDirect(coder: u64): u64 {
    const half = coder >> 33;
    return (half << 32) | min<u32>(u32(coder), u32(coder) - u32(half));
  }

  @inline
  private static bound(coder: u64, probability: u32): u64 {
    return (coder >> 43) * probability;
  }

  @inline
  private static below(coder: u64, bound: u64): u64 {
    return (bound << 32) | u32(coder);
  }

  @inline
  private static above(coder: u64, bound: u64): u64 {
    return coder - bound - (bound << 32);
  }
}

/** A bit tree: node 1 is the root, and the children of node `n` are `2n` and `2n + 1`. */
export class Tree {
  @inline
  static child(node: u32, zeroMask: u32): u32 {
    return 2 * node + 1 + zeroMask;
  }

  /** Both children are loaded before the bit is known, so that the next bit does not wait for memory. */
  @inline
  static childProbability(tree: usize, node: u32, zeroMask: u32): u32 {
    const ofOne = u32(load<u16>(tree + 4 * node, 2));
    return ofOne ^ ((ofOne ^ load<u16>(tree + 4 * node)) & zeroMask);
  }
}
