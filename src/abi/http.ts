/** Where a stream is in the chunked framing. */
export const STATE_SIZE = 32;

/** Where the facade puts input, and how much of it at once. */
export const INPUT = 8192;
export const MAX_INPUT_SIZE = 65536;
export const HEAP_START = INPUT + MAX_INPUT_SIZE + 1024;

/** As it is loaded from memory. */
export const CRLF = 0x0a0d;

/** From this length up, a run of chunk data is left to the facade, which passes it on without a copy. */
export const MIN_PASSED_SIZE = 2048;

export enum Flag {
  /** Spaces and tabs may stand between a chunk's size and its CRLF. */
  SpacesAfterSize = 1,
  /** The kernel returns after each size line that has extensions. */
  ReportExtensions = 2,
}

/** Why the chunked kernel returned. */
export enum Status {
  Running,
  NeedsInput,
  LongData,
  Extensions,
  /** The line of the last chunk has been read; the trailers come next. */
  LastChunk,
  // The rest are faults of the data.
  BadSize,
  SizeOverflow,
  SpaceAfterSize,
  BadExtension,
  BadLineEnd,
  BadDataEnd,
  LineTooLong,
}
