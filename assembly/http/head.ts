// Finding the empty line that ends a message's head or trailers (RFC 9112, 2.1).
import { INPUT } from "../../src/abi/http";
import { CR, LF } from "./grammar";

class Lanes {
  @inline
  static holding(at: usize, byte: u32): v128 {
    return i8x16.eq(v128.load(at), i8x16.splat(i8(byte)));
  }
}

/**
 * Scans the `size` bytes at INPUT, given the two that came before them, so that no byte is scanned twice. Gives the
 * count up to and with the empty line's LF, or 0 if there is none. If a CR or LF stands alone before that, so that the
 * head might never end, it gives the count up to the byte that shows it, negated. With `allowsBareLf` an LF may.
 */
export function findHeadEnd(size: usize, twoBefore: u16, allowsBareLf: bool): i32 {
  store<u16>(INPUT - 2, twoBefore);
  for (let at: usize = INPUT; at - INPUT < size; at += 16) {
    const isLineFeed = Lanes.holding(at, LF);
    const followsReturn = Lanes.holding(at - 1, CR);
    const isBare = i8x16.bitmask(
      allowsBareLf ? v128.andnot(followsReturn, isLineFeed) : v128.xor(isLineFeed, followsReturn),
    );
    const isLineEmpty = v128.or(Lanes.holding(at - 1, LF), v128.and(followsReturn, Lanes.holding(at - 2, LF)));
    const found = isBare | i8x16.bitmask(v128.and(isLineFeed, isLineEmpty));
    if (found === 0) continue;
    const count = at - INPUT + ctz(found) + 1;
    return count > size ? 0 : (isBare >> ctz(found)) & 1 ? -i32(count) : i32(count);
  }
  return 0;
}
