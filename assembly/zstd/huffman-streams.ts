// Decoding Huffman-coded literals (RFC 8878, 4.2.2).
//
// A stream is a word with the next bits on top, and the address that the word was loaded from. The word's lowest bit
// is set as it is loaded, so its trailing zeros count the bits consumed. At least 56 bits are good: five codes.
import { Bits } from "../common/bits";
import { findStartMark } from "./backward";
import { HUFFMAN_BITS, HUFFMAN_LENGTHS, HUFFMAN_SYMBOLS, LITERALS } from "./state";

const CODES_PER_WORD: usize = 5;
const JUMP_TABLE_SIZE: usize = 6;
/** Fewer cannot always be shared out among four streams, so the format forbids them. */
const MIN_SHARED_LITERALS: usize = 6;

class Word {
  /** The address of the word whose top byte holds the bit below `position`. */
  @inline
  static addressAt(position: u32): usize {
    return Bits.roundUp(position) - 8;
  }

  @inline
  static load(address: usize, consumed: u32): u64 {
    return (load<u64>(address) | 1) << (consumed & 7);
  }

  @inline
  static consumed(word: u64): u32 {
    return u32(ctz(word));
  }

  @inline
  static position(address: usize, word: u64): u32 {
    return Bits.positionOf(address + 8) - Word.consumed(word);
  }

  /** Decodes one literal, and gives the rest of the word. */
  @inline
  static decode(word: u64, literal: usize, index: usize): u64 {
    const code = usize(word >> (64 - HUFFMAN_BITS));
    store<u8>(literal + index, load<u8>(code, HUFFMAN_SYMBOLS), LITERALS);
    return word << load<u8>(code, HUFFMAN_LENGTHS);
  }

  @inline
  static decodeFive(word: u64, literal: usize): u64 {
    return Word.decode(
      Word.decode(Word.decode(Word.decode(Word.decode(word, literal, 0), literal, 1), literal, 2), literal, 3),
      literal,
      4,
    );
  }
}

/** Decodes the literals from index `from` up to `to`. Says whether that used up exactly the stream at `start`. */
function finishStream(start: usize, position: u32, from: usize, to: usize): bool {
  for (let literal = from; literal < to; ) {
    const address = Word.addressAt(position);
    let word = Word.load(address, -position);
    if (literal + CODES_PER_WORD <= to) {
      word = Word.decodeFive(word, literal);
      literal += CODES_PER_WORD;
    } else {
      while (literal < to) word = Word.decode(word, literal++, 0);
    }
    position = Word.position(address, word);
  }
  return position === Bits.positionOf(start);
}

export function decodeOneStream(start: usize, end: usize, count: usize): bool {
  const mark = findStartMark(start, end);
  return mark !== 0 && finishStream(start, mark, 0, count);
}

/** Decodes four streams in step, since each one's codes can only be found one after another (3.1.1.3.1.6). */
export function decodeFourStreams(start: usize, end: usize, count: usize): bool {
  const start1 = start + JUMP_TABLE_SIZE;
  const start2 = start1 + load<u16>(start);
  const start3 = start2 + load<u16>(start, 2);
  const start4 = start3 + load<u16>(start, 4);
  const share = (count + 3) >> 2;
  if (start4 >= end || count < MIN_SHARED_LITERALS) return false;
  const mark1 = findStartMark(start1, start2);
  const mark2 = findStartMark(start2, start3);
  const mark3 = findStartMark(start3, start4);
  const mark4 = findStartMark(start4, end);
  if (mark1 === 0 || mark2 === 0 || mark3 === 0 || mark4 === 0) return false;

  let address1 = Word.addressAt(mark1);
  let address2 = Word.addressAt(mark2);
  let address3 = Word.addressAt(mark3);
  let address4 = Word.addressAt(mark4);
  let word1 = Word.load(address1, -mark1);
  let word2 = Word.load(address2, -mark2);
  let word3 = Word.load(address3, -mark3);
  let word4 = Word.load(address4, -mark4);
  let done: usize = 0;
  for (const lastShare = count - share * 3; done + CODES_PER_WORD <= lastShare; done += CODES_PER_WORD) {
    const consumed1 = Word.consumed(Word.decodeFive(word1, done));
    address1 -= consumed1 >> 3;
    word1 = Word.load(address1, consumed1);
    const consumed2 = Word.consumed(Word.decodeFive(word2, done + share));
    address2 -= consumed2 >> 3;
    word2 = Word.load(address2, consumed2);
    const consumed3 = Word.consumed(Word.decodeFive(word3, done + share * 2));
    address3 -= consumed3 >> 3;
    word3 = Word.load(address3, consumed3);
    const consumed4 = Word.consumed(Word.decodeFive(word4, done + share * 3));
    address4 -= consumed4 >> 3;
    word4 = Word.load(address4, consumed4);
  }
  return (
    finishStream(start1, Word.position(address1, word1), done, share) &&
    finishStream(start2, Word.position(address2, word2), share + done, share * 2) &&
    finishStream(start3, Word.position(address3, word3), share * 2 + done, share * 3) &&
    finishStream(start4, Word.position(address4, word4), share * 3 + done, count)
  );
}
