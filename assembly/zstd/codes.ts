// What the format fixes about the three codes of a sequence (RFC 8878, 3.1.1.3.2). The encoder shares it.

/** How a block gives a code's table. */
export enum Mode {
  Predefined,
  Rle,
  Compressed,
  Repeat,
}

// For each code: the extra bits of each symbol, the predefined distribution, and the largest accuracy log.

export const LITERAL_LENGTH_SYMBOLS = 36;
export const LITERAL_LENGTH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
export const LITERAL_LENGTH_COUNTS = memory.data<i8>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
export const LITERAL_LENGTH_PREDEFINED_LOG: u32 = 6;
export const LITERAL_LENGTH_LOG: u32 = 9;

export const MATCH_LENGTH_SYMBOLS = 53;
export const MATCH_LENGTH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3,
  3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
export const MATCH_LENGTH_COUNTS = memory.data<i8>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
export const MATCH_LENGTH_PREDEFINED_LOG: u32 = 6;
export const MATCH_LENGTH_LOG: u32 = 9;

export const OFFSET_SYMBOLS = 32;
export const OFFSET_BITS = memory.data<u8>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
]);
export const OFFSET_COUNTS = memory.data<i8>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
export const OFFSET_PREDEFINED_SYMBOLS = 29;
export const OFFSET_PREDEFINED_LOG: u32 = 5;
export const OFFSET_LOG: u32 = 8;
