export const MAX_MATCH_LENGTH = 273;
/** With its margins, a dictionary must fit in 32-bit addresses. */
export const MAX_DICTIONARY_SIZE = 2147483648;

/** The probabilities of one literal context. There are 2^(lc + lp) of them, so they lie in the stream's workspace. */
export const LITERAL_CODER_SIZE = 1536;

/** A stream's range decoder, its other probabilities, its check and its filters. */
export const STATE_SIZE = 4864;

/** Where `finishCheck` puts the check, as a file stores it. */
export const DIGEST = 49152;

/** Where the facade puts input, and how much of it at once. */
export const INPUT = DIGEST + 64;
export const MAX_INPUT_SIZE = 32768;

/** No symbol of a step is begun after this much output. */
export const STEP_SIZE = 131072;
/** The scratch space of the CRCs lies between the input and the heap. */
export const HEAP_START = INPUT + MAX_INPUT_SIZE + STEP_SIZE + 8192;

/** How much the delta filter overwrites in front of its data. */
export const MAX_DELTA_DISTANCE = 256;
/** The most filters in front of LZMA2. */
export const MAX_FILTERS = 3;

/** Check IDs (The .xz File Format, 2.1.1.2). */
export enum Check {
  None = 0,
  Crc32 = 1,
  Crc64 = 4,
  Sha256 = 10,
}

/** Filter IDs (5.3). */
export enum FilterId {
  Delta = 3,
  X86 = 4,
  PowerPc = 5,
  Ia64 = 6,
  Arm = 7,
  ArmThumb = 8,
  Sparc = 9,
  Arm64 = 10,
  RiscV = 11,
  Lzma2 = 33,
}

/** Why the kernel returned. */
export enum Status {
  Running,
  NeedsInput,
  OutputFull,
  Done,
  // The rest are faults of the data.
  BadStart,
  BadEnd,
  EarlyMarker,
  TooMuchOutput,
  DistanceTooFar,
}
