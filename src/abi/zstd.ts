export const MAX_BLOCK_SIZE = 131072;
/** With its blocks and a dictionary, a window must fit in 32-bit addresses. */
export const MAX_WINDOW_SIZE = 2147483648;

/** A stream's checksum, repeat offsets and entropy tables. */
export const STATE_SIZE = 14592;

/**
 * Where the facade puts a compressed block, or the start of a dictionary.
 *
 * The decoding loops do not check their reads; a block that ran over is refused afterwards, before any of its output is
 * shown. That is safe because every such read stays in scratch space. Below: a block has room for 43,691 sequences,
 * each of which takes at most 89 bits, 475 KiB in all. Above: it copies no more literals than it has room for.
 */
export const BLOCK = 524288;
export const HEAP_START = BLOCK + 2 * MAX_BLOCK_SIZE + 1024;

/** Why a block or dictionary was refused. The kernel returns it negated. */
export enum Fault {
  None,
  LiteralsHeader,
  HuffmanTree,
  HuffmanStream,
  MissingTable,
  SequencesHeader,
  FseTable,
  SequencesStream,
  TooFewLiterals,
  TooMuchOutput,
  ZeroOffset,
  OffsetTooFar,
  DictionaryOffsets,
}
