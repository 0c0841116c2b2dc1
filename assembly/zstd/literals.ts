// A block's literals section (RFC 8878, 3.1.1.3.1).
import { Fault } from "../../src/abi/zstd";
import { Bits } from "../common/bits";
import { decodeFourStreams, decodeOneStream } from "./huffman-streams";
import { readHuffmanTree } from "./huffman-tree";
import { fail, LITERALS, state } from "./state";

enum LiteralsType {
  Raw,
  Rle,
  Compressed,
  Treeless,
}

/** Where the block's literals are, once they are read. */
export let literalsStart: usize = 0;
export let literalsEnd: usize = 0;

function readPlain(start: usize, end: usize, maxCount: usize, type: LiteralsType, sizeFormat: u32): i32 {
  const header = load<u32>(start);
  const headerSize: usize = sizeFormat === 1 ? 2 : sizeFormat === 3 ? 3 : 1;
  const count: usize = headerSize === 1 ? Bits.low(header >> 3, 5) : Bits.low(header >> 4, 8 * u32(headerSize) - 4);
  const content = start + headerSize;
  const next = content + (type === LiteralsType.Raw ? count : 1);
  if (next > end) return fail(Fault.LiteralsHeader);
  if (count > maxCount) return fail(Fault.TooMuchOutput);

  if (type === LiteralsType.Rle) memory.fill(LITERALS, load<u8>(content), count);
  literalsStart = type === LiteralsType.Raw ? content : LITERALS;
  literalsEnd = literalsStart + count;
  return i32(next);
}

function readCompressed(start: usize, end: usize, maxCount: usize, type: LiteralsType, sizeFormat: u32): i32 {
  const sizes = load<u64>(start) >> 4;
  const sizeBits = 6 + 4 * max<u32>(sizeFormat, 1);
  const count: usize = Bits.low(sizes, sizeBits);
  const content = start + ((4 + 2 * sizeBits) >> 3);
  const next = content + Bits.low(sizes >> sizeBits, sizeBits);
  if (next > end) return fail(Fault.LiteralsHeader);
  if (count > maxCount) return fail(Fault.TooMuchOutput);

  const streams = type === LiteralsType.Compressed ? readHuffmanTree(content, next) : i32(content);
  if (streams < 0) return streams;
  if (!state.hasHuffmanTable) return fail(Fault.MissingTable);
  const isWhole = sizeFormat === 0 ? decodeOneStream(streams, next, count) : decodeFourStreams(streams, next, count);
  literalsStart = LITERALS;
  literalsEnd = LITERALS + count;
  return isWhole ? i32(next) : fail(Fault.HuffmanStream);
}

/** Reads the section at `start`, of at most `maxCount` literals, and gives the address after it. */
export function readLiterals(start: usize, end: usize, maxCount: usize): i32 {
  if (start >= end) return fail(Fault.LiteralsHeader);
  const header = u32(load<u8>(start));
  const type = <LiteralsType>(header & 3);
  const sizeFormat = (header >> 2) & 3;
  return type < LiteralsType.Compressed
    ? readPlain(start, end, maxCount, type, sizeFormat)
    : readCompressed(start, end, maxCount, type, sizeFormat);
}
