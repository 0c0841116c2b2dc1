// Copies for LZ77 decoders. They move whole vectors, so they read and write up to 32 bytes past the end: within COPY_SLACK.

/** For each distance under 16, the shuffle that repeats a vector's first `distance` bytes. */
const REPEAT_SHUFFLES = memory.data(16 * 16, 16);
/** For each distance under 16, its largest multiple that fits a vector. */
const REPEAT_STRIDES = memory.data(16);

for (let distance: usize = 1; distance < 16; distance++) {
  for (let lane: usize = 0; lane < 16; lane++) store<u8>(REPEAT_SHUFFLES + 16 * distance + lane, lane % distance);
  store<u8>(REPEAT_STRIDES + distance, 16 - (16 % distance));
}

export class Copy {
  /** Copies bytes that do not overlap, and are usually few. */
  @inline
  static literals(to: usize, from: usize, length: usize): void {
    v128.store(to, v128.load(from));
    Copy.rest(to, from, 16, length);
  }

  /** Copies as a byte-by-byte loop would from `distance` bytes back, those bytes being at `from`. */
  @inline
  static match(to: usize, from: usize, distance: usize, length: usize): void {
    if (distance >= 16) {
      Copy.twoVectors(to, from);
      Copy.rest(to, from, 32, length);
    } else {
      const pattern = i8x16.swizzle(v128.load(from), v128.load(distance << 4, REPEAT_SHUFFLES));
      const stride = usize(load<u8>(distance, REPEAT_STRIDES));
      let done: usize = 0;
      do {
        v128.store(to + done, pattern);
        v128.store(to + done + stride, pattern);
        done += 2 * stride;
      } while (done < length);
    }
  }

  /** Copies what is left of `length` after the first `copied` bytes, which is usually nothing. */
  @inline
  private static rest(to: usize, from: usize, copied: usize, length: usize): void {
    if (length > copied) {
      let done = copied;
      do {
        Copy.twoVectors(to + done, from + done);
        done += 32;
      } while (done < length);
    }
  }

  /** The second load comes after the first store, as it may have to see it. */
  @inline
  private static twoVectors(to: usize, from: usize): void {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
  }
}
