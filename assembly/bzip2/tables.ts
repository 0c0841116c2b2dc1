// What a block says before its symbols: the bytes in use, the selectors, and the lengths of its Huffman codes.
//
// The lengths can take any amount of input, so all of it is read a field at a time, none of more than 18 bits.
import { Status } from "../../src/abi/bzip2";
import { Huffman, MAX_CODE_LENGTH } from "./huffman";
import { cursor, Input } from "./input";
import { BYTE_ORDER, CODE_LENGTHS, CODE_SIZE, CODES, MAX_CODES, MAX_SELECTORS, Stage, state } from "./state";

/** Each takes the input's next bits at the top of `bits`. */
class Field {
  @inline
  static size(bits: u32): u32 {
    const stage = state.stage;
    if (stage === Stage.Selector) return min(clz(~bits) + 1, state.codeCount);
    if (stage === Stage.LengthStep) return 1 + (bits >> 31);
    return stage === Stage.FirstLength ? 5 : stage === Stage.Counts ? 18 : 16;
  }

  /** A bit for each range of 16 byte values. */
  @inline
  static ranges(bits: u32): Status {
    state.ranges = bits & 0xffff0000;
    state.endOfBlock = 1;
    state.stage = Stage.BytesOfRange;
    return state.ranges ? Status.Running : Status.NoBytes;
  }

  /** A bit for each byte value of the next range that is in use. */
  @inline
  static bytesOfRange(bits: u32): Status {
    const range = clz(state.ranges);
    for (let low: u32 = 0; low < 16; low++) {
      if (i32(bits << low) < 0) store<u8>(state.endOfBlock++, 16 * range + low, BYTE_ORDER - 1);
    }
    state.ranges ^= u32(0x80000000) >> range;
    if (state.ranges) return Status.Running;
    state.stage = Stage.Counts;
    return state.endOfBlock > 1 ? Status.Running : Status.NoBytes;
  }

  /** How many codes there are, in 3 bits, and how many selectors, in 15. */
  @inline
  static counts(bits: u32): Status {
    state.codeCount = bits >> 29;
    state.selectorCount = (bits << 3) >> 17;
    state.codeOrder = 0x543210;
    state.stage = Stage.Selector;
    if (state.codeCount < 2 || state.codeCount > MAX_CODES) return Status.CodeCount;
    return state.selectorCount ? Status.Running : Status.TooFewSelectors;
  }

  /** Which code a group of symbols uses: its place in a move-to-front list, in unary. */
  @inline
  static selector(bits: u32, workspace: usize): Status {
    const place = clz(~bits);
    if (place >= state.codeCount) return Status.Selector;
    const order = state.codeOrder;
    const code = (order >> (4 * place)) & 15;
    const moved = (16 << (4 * place)) - 1;
    state.codeOrder = (order & ~moved) | ((order << 4) & moved) | code;
    store<u8>(workspace + min(state.index, MAX_SELECTORS), code);
    if (++state.index === state.selectorCount) {
      state.index = 0;
      state.stage = Stage.FirstLength;
    }
    return Status.Running;
  }

  /** A code begins with a length of 5 bits. Then 10 adds one to it, 11 takes one, and 0 gives it to the next symbol. */
  @inline
  static length(bits: u32, workspace: usize): Status {
    if (state.stage === Stage.FirstLength) {
      state.codeLength = bits >> 27;
      state.stage = Stage.LengthStep;
    } else if (bits >> 31) {
      state.codeLength += 5 - 2 * (bits >> 30);
    } else {
      store<u8>(state.index, state.codeLength, CODE_LENGTHS);
      if (state.index++ === state.endOfBlock) {
        Huffman.build(workspace + CODES + state.code * CODE_SIZE, state.endOfBlock);
        state.index = 0;
        state.stage = ++state.code < state.codeCount ? Stage.FirstLength : Stage.Symbols;
      }
    }
    return state.codeLength - 1 < MAX_CODE_LENGTH ? Status.Running : Status.CodeLength;
  }
}

/** Reads the next field, if all of it is there. After a fault the cursor is still at its start. */
export function readField(workspace: usize): Status {
  const bits = u32(Input.peek(cursor.bitsLeft) >> 32);
  const size = Field.size(bits);
  if (size > cursor.bitsLeft) return Status.NeedsInput;
  const stage = state.stage;
  let status: Status;
  if (stage === Stage.Selector) status = Field.selector(bits, workspace);
  else if (stage > Stage.Selector) status = Field.length(bits, workspace);
  else if (stage === Stage.Ranges) status = Field.ranges(bits);
  else if (stage === Stage.BytesOfRange) status = Field.bytesOfRange(bits);
  else status = Field.counts(bits);
  if (status === Status.Running) cursor.bitsLeft -= size;
  return status;
}
