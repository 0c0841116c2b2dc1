/** Where the facade puts input, and how much of it at once. */
export const INPUT = 32768;
export const MAX_INPUT_SIZE = 262144;

/** The most output for a byte of input: U+FFFD in UTF-8. */
export const MAX_EXPANSION = 3;

/** Scratch space for UTF-8 that has been repaired, and for the output of work that ends within one call. */
export const REPAIRED = INPUT + MAX_INPUT_SIZE + 1024;
export const OUTPUT = REPAIRED + MAX_EXPANSION * MAX_INPUT_SIZE + 1024;
export const HEAP_START = OUTPUT + MAX_EXPANSION * MAX_INPUT_SIZE + 1024;

export enum Form {
  Utf8,
  Wtf8,
  Utf16Le,
  Utf16Be,
  /** Only as a target that is measured: the length is then a count of code points. */
  CodePoints,
}

export enum Flag {
  /** Faults become U+FFFD. */
  Replace = 1,
  /** No input follows. */
  Last = 2,
  /** Only the output's length is wanted. */
  Measure = 4,
}

/** What is wrong with the input where the kernel stopped. */
export enum Fault {
  None,
  /** The input ends inside a character. */
  Incomplete,
  OddLength,
  BadStartByte,
  CutShort,
  Overlong,
  BeyondUnicode,
  /** A surrogate in UTF-8. */
  Surrogate,
  /** A pair written as two three-byte sequences, in WTF-8. */
  SurrogatePair,
  /** A surrogate that is valid in the input, but cannot be written as UTF-8. */
  LoneSurrogate,
}
