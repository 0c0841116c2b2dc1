// bzip2 packs bits from the top of each byte, and WebAssembly has no big-endian load. So the input is reversed once,
// which makes it one little-endian number that is read from the top. A place in it is the count of the bits left.
import { INPUT } from "../../src/abi/bzip2";
import { REVERSED_INPUT } from "./state";

@unmanaged
class Cursor {
  bitsLeft: u32;
}

export const cursor = changetype<Cursor>(memory.data(offsetof<Cursor>()));

export class Input {
  /** Takes `size` bytes at INPUT, behind the low `carried` bits of `carry`. */
  @inline
  static open(size: usize, carry: u32, carried: u32): void {
    for (let done: usize = 0; done < size; done += 16) {
      const bytes = v128.load(size - done + INPUT - 16);
      v128.store(
        done,
        i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0),
        REVERSED_INPUT,
      );
    }
    store<u32>(size, carry, REVERSED_INPUT);
    cursor.bitsLeft = 8 * size + carried;
  }

  /** The next 56 bits or more, at the top. Those past the input's end are arbitrary. */
  @inline
  static peek(bitsLeft: u32): u64 {
    return load<u64>(bitsLeft >> 3, REVERSED_INPUT - 7) << (8 - (bitsLeft & 7));
  }
}
