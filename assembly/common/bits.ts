/**
 * Bit fields, addressed by position: eight times the byte address, plus the bit. A reader is then one integer, with no
 * container to refill. Positions are 32 bits wide, so the input must lie in scratch space, at a low address.
 */
export class Bits {
  /** The bits from `position` up, of which the low 57 are valid. */
  @inline
  static at(position: u32): u64 {
    return load<u64>(position >> 3) >> (position & 7);
  }

  /** The low `count` bits, for a count under 32. */
  @inline
  static low(bits: u64, count: u32): u32 {
    return u32(bits) & ((1 << count) - 1);
  }

  /** The `count` bits from `position` up. */
  @inline
  static field(position: u32, count: u32): u32 {
    return Bits.low(Bits.at(position), count);
  }

  /** The index of the highest bit that is set. */
  @inline
  static log2(value: u32): u32 {
    return 31 - clz<u32>(value);
  }

  @inline
  static positionOf(address: usize): u32 {
    return u32(address) << 3;
  }

  /** The address of the first byte that lies wholly at or after `position`. */
  @inline
  static roundUp(position: u32): usize {
    return (position + 7) >> 3;
  }
}
