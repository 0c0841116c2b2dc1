// From what a finder gives to what a block holds: literals, and symbols with extra bits (RFC 8878, 3.1.1.3.2.1.1).
import { Bits } from "../common/bits";
import { LITERAL_LENGTH_BITS, MATCH_LENGTH_BITS } from "../zstd/codes";
import { Sequence } from "./matches";
import {
  LITERAL_LENGTH_CODES,
  LITERAL_LENGTH_HISTOGRAM,
  LITERALS,
  MATCH_LENGTH_CODES,
  MATCH_LENGTH_HISTOGRAM,
  OFFSET_HISTOGRAM,
  SEQUENCE_SIZE,
  SEQUENCES,
  SHORT_LENGTHS,
  state,
  WEIGHT_HISTOGRAM,
} from "./state";
import { Words } from "./words";

const FIRST_MATCH_LENGTH: u32 = 3;
/** Offset values up to this name a repeat offset. */
const REPEAT_CODES: u32 = 3;
/** The symbol of a long length is its number of extra bits, plus this. */
const LONG_LITERAL_LENGTH_SYMBOLS: u32 = 19;
const LONG_MATCH_LENGTH_SYMBOLS: u32 = 36;

/** It takes the place of its `Sequence`. */
@unmanaged
export class CodedSequence {
  /** Those of the literal length, then of the match length, then of the offset: at most 16 + 16 + 22. */
  extraBits: u64;
  literalLengthSymbol: u8;
  matchLengthSymbol: u8;
  offsetSymbol: u8;
  extraBitCount: u8;
}

/** A length as one number: its symbol, its number of extra bits and those bits, from bits 0, 8 and 16. */
class LengthCode {
  @inline
  static of(value: u32, shortCodes: usize, longSymbols: u32): u32 {
    if (value < SHORT_LENGTHS) return load<u32>(shortCodes + 4 * value);
    const bitCount = Bits.log2(value);
    return (bitCount + longSymbols) | (bitCount << 8) | ((value - (1 << bitCount)) << 16);
  }
}

function defineShortLengths(codes: usize, extraBits: usize): void {
  for (let symbol: u32 = 0, value: u32 = 0; value < SHORT_LENGTHS; symbol++) {
    const bitCount = u32(load<u8>(extraBits + symbol));
    for (let extra: u32 = 0; extra < 1 << bitCount; extra++) {
      store<u32>(codes + 4 * value++, symbol | (bitCount << 8) | (extra << 16));
    }
  }
}

defineShortLengths(LITERAL_LENGTH_CODES, LITERAL_LENGTH_BITS);
defineShortLengths(MATCH_LENGTH_CODES, MATCH_LENGTH_BITS);

/** Copies what the sequences leave of the bytes from `start` to `end` to `LITERALS`, and gives their number. */
export function gatherLiterals(start: usize, end: usize, sequencesEnd: usize): usize {
  let from = start;
  let count: usize = 0;
  for (let at = SEQUENCES; at < sequencesEnd; at += SEQUENCE_SIZE) {
    const sequence = changetype<Sequence>(at);
    const length = usize(sequence.literalLength);
    v128.store(count, v128.load(from), LITERALS);
    v128.store(count, v128.load(from, 16), LITERALS + 16);
    for (let done: usize = 32; done < length; done += 16) v128.store(count + done, v128.load(from + done), LITERALS);
    count += length;
    from += length + sequence.matchLength;
  }
  memory.copy(LITERALS + count, from, end - from);
  return count + end - from;
}

/** Turns each distance into an offset value, with a repeat offset wherever one fits (3.1.1.5), and without a branch. */
export function useRepeatOffsets(sequencesEnd: usize): void {
  let repeat1 = state.repeat1;
  let repeat2 = state.repeat2;
  let repeat3 = state.repeat3;
  for (let at = SEQUENCES; at < sequencesEnd; at += SEQUENCE_SIZE) {
    const sequence = changetype<Sequence>(at);
    const distance = sequence.distance;
    // Without literals, the first offset cannot be named, and the others move up.
    const noLiterals = u32(sequence.literalLength === 0);
    const first = repeat1 | (0 - noLiterals);
    let value = distance + REPEAT_CODES;
    value = select(3 - noLiterals, value, distance === repeat3);
    value = select(2 - noLiterals, value, distance === repeat2);
    value = select(1, value, distance === first);
    sequence.distance = value;
    repeat3 = select(repeat3, repeat2, value + noLiterals <= 2);
    repeat2 = select(repeat2, repeat1, distance === first);
    repeat1 = distance;
  }
  state.repeat1 = repeat1;
  state.repeat2 = repeat2;
  state.repeat3 = repeat3;
}

/** Turns each `Sequence`, by now with an offset value, into a `CodedSequence`, and counts the symbols. */
export function codeSequences(sequencesEnd: usize): void {
  Words.clear(LITERAL_LENGTH_HISTOGRAM, WEIGHT_HISTOGRAM - LITERAL_LENGTH_HISTOGRAM);
  for (let at = SEQUENCES; at < sequencesEnd; at += SEQUENCE_SIZE) {
    const sequence = changetype<Sequence>(at);
    const literals = LengthCode.of(sequence.literalLength, LITERAL_LENGTH_CODES, LONG_LITERAL_LENGTH_SYMBOLS);
    const match = LengthCode.of(
      sequence.matchLength - FIRST_MATCH_LENGTH,
      MATCH_LENGTH_CODES,
      LONG_MATCH_LENGTH_SYMBOLS,
    );
    const offsetSymbol = Bits.log2(sequence.distance);
    const offsetBits = u64(sequence.distance ^ (1 << offsetSymbol));

    const coded = changetype<CodedSequence>(at);
    coded.extraBits = (((offsetBits << (match >> 8)) | (match >> 16)) << (literals >> 8)) | (literals >> 16);
    coded.literalLengthSymbol = u8(literals);
    coded.matchLengthSymbol = u8(match);
    coded.offsetSymbol = u8(offsetSymbol);
    coded.extraBitCount = u8((literals >> 8) + (match >> 8) + offsetSymbol);
    Words.add(LITERAL_LENGTH_HISTOGRAM, literals & 255, 1);
    Words.add(MATCH_LENGTH_HISTOGRAM, match & 255, 1);
    Words.add(OFFSET_HISTOGRAM, offsetSymbol, 1);
  }
}
