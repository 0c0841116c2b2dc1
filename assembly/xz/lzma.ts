// The start and the end of LZMA data, and input that ends inside a symbol.
//
// It stops only between symbols. Near the end of the input, each symbol is tried, and undone if it read too far; the
// facade then brings its bytes again with more behind them. So every symbol is decoded as soon as its bytes are there,
// and nothing after the stream's end is ever consumed.
import { STATE } from "../../src/abi/layout";
import { INPUT, LITERAL_CODER_SIZE, STEP_SIZE, Status } from "../../src/abi/xz";
import { Bit, EVEN_CHANCE, MIN_RANGE } from "./range";
import { cursor, IS_MATCH, LZMA_END, lzma, SAVED_LITERAL_CODER, SAVED_LZMA } from "./state";
import { decodeSymbols, Window } from "./symbols";

/** The longest symbol has 22 bits that take up to 6.05 bits of input each, and 26 that take one. */
const MAX_SYMBOL_SIZE: usize = 21;
const END_MARKER: u32 = 0xffffffff;
const START_SIZE: usize = 5;

function resetProbabilities(start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) v128.store(at, i16x8.splat(EVEN_CHANCE));
}

/** Forgets all that was learnt from earlier symbols. */
export function resetModel(literalCoders: usize, lc: u32, lp: u32, pb: u32): void {
  memory.fill(STATE, 0, IS_MATCH - STATE);
  lzma.contextBits = lc;
  lzma.literalMask = (256 << lp) - (256 >> lc);
  lzma.positionMask = (1 << pb) - 1;
  resetProbabilities(IS_MATCH, LZMA_END);
  resetProbabilities(literalCoders, literalCoders + (LITERAL_CODER_SIZE << (lc + lp)));
}

/** Says where the next call works: see `Cursor`. `historyLength` need not count further than the dictionary's size. */
export function setWindow(
  literalCoders: usize,
  ring: usize,
  lapLength: usize,
  output: usize,
  historyLength: usize,
  dictionarySize: usize,
): void {
  cursor.literalCoders = literalCoders;
  cursor.ring = ring;
  cursor.lapLength = lapLength;
  cursor.output = output;
  cursor.origin = output - historyLength;
  cursor.dictionarySize = dictionarySize;
}

function trySymbol(inputEnd: usize): Status {
  const input = cursor.input;
  const output = cursor.output;
  const literalCoder = Window.literalCoder(output);
  memory.copy(SAVED_LZMA, STATE, LZMA_END - STATE);
  memory.copy(SAVED_LITERAL_CODER, literalCoder, LITERAL_CODER_SIZE);
  const status = decodeSymbols(0, 0);
  if (cursor.input <= inputEnd) return status;
  memory.copy(STATE, SAVED_LZMA, LZMA_END - STATE);
  memory.copy(literalCoder, SAVED_LITERAL_CODER, LITERAL_CODER_SIZE);
  cursor.input = input;
  cursor.output = output;
  return Status.NeedsInput;
}

/**
 * Decodes a step from the `size` bytes at INPUT. The last symbol may write MAX_MATCH_LENGTH + COPY_SLACK bytes more.
 * `left` is how much output the data has yet to give, where anything over two steps stands for "more".
 */
export function decode(size: usize, left: usize, isSizeKnown: bool, mayHaveMarker: bool): Status {
  const inputEnd: usize = INPUT + size;
  const safeEnd = inputEnd - MAX_SYMBOL_SIZE;
  const end = cursor.output + left;
  const stepEnd = cursor.output + min<usize>(left, STEP_SIZE);
  cursor.input = INPUT;
  if (lzma.range === 0) {
    if (size < START_SIZE) return Status.NeedsInput;
    lzma.code = bswap<u32>(load<u32>(INPUT + 1));
    if (load<u8>(INPUT) !== 0 || lzma.code === u32.MAX_VALUE) return Status.BadStart;
    lzma.range = u32.MAX_VALUE;
    cursor.input += START_SIZE;
  }
  while (cursor.output <= end) {
    const hasMarker = lzma.rep0 === END_MARKER;
    if (hasMarker || cursor.output === end) {
      if (isSizeKnown && cursor.output < end) return Status.EarlyMarker;
      if (lzma.range < MIN_RANGE) {
        if (cursor.input === inputEnd) return Status.NeedsInput;
        lzma.range <<= 8;
        lzma.code = Bit.shiftIn(lzma.code);
      }
      // A marker begins with a 1, so a code of 0 tells that none follows.
      if (lzma.code === 0) {
        lzma.range = 0;
        return Status.Done;
      }
      if (hasMarker || !mayHaveMarker) return Status.BadEnd;
    } else if (cursor.output >= stepEnd) {
      return Status.OutputFull;
    }
    const status = cursor.input < safeEnd ? decodeSymbols(safeEnd, stepEnd) : trySymbol(inputEnd);
    if (status === Status.NeedsInput || (status !== Status.Running && lzma.rep0 !== END_MARKER)) return status;
  }
  return Status.TooMuchOutput;
}

/** How much of its input the last call consumed. */
export function consumed(): usize {
  return cursor.input - INPUT;
}

/** How far the last call's output reached beyond `output`. */
export function producedFrom(output: usize): usize {
  return cursor.output - output;
}
