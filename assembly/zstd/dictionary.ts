// A trained dictionary's entropy tables and repeat offsets (RFC 8878, 5).
import { BLOCK, Fault } from "../../src/abi/zstd";
import { literalLengths, matchLengths, offsets } from "./code-tables";
import { Mode } from "./codes";
import { readHuffmanTree } from "./huffman-tree";
import { fail, state } from "./state";

const MAGIC_AND_ID_SIZE: usize = 8;
const REPEAT_OFFSETS_SIZE: usize = 12;

/** Reads a dictionary of `size` bytes, the first `staged` of which are at BLOCK. Gives the offset of its content. */
export function readDictionary(staged: usize, size: usize): i32 {
  const end = BLOCK + staged;
  let next = readHuffmanTree(BLOCK + MAGIC_AND_ID_SIZE, end);
  if (next > 0) next = offsets.readTable(Mode.Compressed, next, end);
  if (next > 0) next = matchLengths.readTable(Mode.Compressed, next, end);
  if (next > 0) next = literalLengths.readTable(Mode.Compressed, next, end);
  if (next < 0) return next;

  const contentOffset = usize(next) + REPEAT_OFFSETS_SIZE - BLOCK;
  if (contentOffset > staged) return fail(Fault.DictionaryOffsets);
  for (let at: usize = 0; at < REPEAT_OFFSETS_SIZE; at += 4) {
    const offset = usize(load<u32>(next + at));
    if (offset === 0 || offset > size - contentOffset) return fail(Fault.DictionaryOffsets);
  }
  state.repeatOffsets = v128.load(next);
  return i32(contentOffset);
}
