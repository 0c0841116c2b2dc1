// A block's symbols, which spell the last column of its sorted rotations.
//
// Symbols 0 and 1 are the digits 1 and 2 of a run's length in base 2, lowest first: the front byte of the move-to-front
// list comes that many times. Any other but the last is one more than a place in that list.
//
// No processor can foresee which kind comes next, so both take one path: move a byte to the front, perhaps from the
// front, and write it a number of times, perhaps once. Each is written as a link for unsort.ts, with the byte in its top
// 8 bits, and below them LINK_SIZE times the count of the same byte before it.
import { LINK_SIZE, LINKS, Status } from "../../src/abi/bzip2";
import { Huffman, MAX_CODE_LENGTH } from "./huffman";
import { cursor, Input } from "./input";
import { BYTE_ORDER, CODE_SIZE, CODES, FRONT_SHUFFLES, GROUP_SIZE, NEXT_LINKS, state } from "./state";

/** The symbols up to this one move only the list's first vector, which stays in a register. */
const LAST_NEAR_SYMBOL: u32 = 16;

// For each near symbol, the shuffle that moves its byte to the front.
for (let at: i32 = 0; at < 16 * i32(LAST_NEAR_SYMBOL + 1); at++) {
  const lane = at & 15;
  const place = max((at >> 4) - 1, 0);
  store<u8>(at, lane === 0 ? place : lane - i32(lane <= place), FRONT_SHUFFLES);
}

/** V8 would build a vector constant anew at each use, which costs more than a load. */
const LINK_STEPS = memory.data<u32>([0, 4, 8, 12, 16, 16, 16, 16], 16);
const LANE_NUMBERS: usize = FRONT_SHUFFLES;

class ByteOrder {
  /** `bytes` moved up by one, behind the last of `before`. */
  @inline
  static shifted(before: v128, bytes: v128): v128 {
    return i8x16.shuffle(before, bytes, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
  }

  /** Moves a byte from beyond the first vector, `front`, and gives the new one. Aligned stores can be read back at once. */
  @inline
  static moveFar(front: v128, place: usize): v128 {
    const byte = v128.load8_splat(place, BYTE_ORDER);
    let before = front;
    let at: usize = 16;
    let bytes = v128.load(at, BYTE_ORDER);
    while (at + 16 <= place) {
      v128.store(at, ByteOrder.shifted(before, bytes), BYTE_ORDER);
      before = bytes;
      at += 16;
      bytes = v128.load(at, BYTE_ORDER);
    }
    const stays = i8x16.gt_s(v128.load(LANE_NUMBERS), i8x16.splat(i8(place & 15)));
    v128.store(at, v128.bitselect(bytes, ByteOrder.shifted(before, bytes), stays), BYTE_ORDER);
    return ByteOrder.shifted(byte, front);
  }
}

/** Decodes the rest of a group of symbols. It may write 32 bytes past `linksEnd`. */
export function decodeGroup(code: usize, links: usize, linksEnd: usize): Status {
  let status = Status.Running;
  let bitsLeft = cursor.bitsLeft;
  let groupLeft = state.groupLeft;
  let runDigits = state.runDigits;
  let output = links + state.linksSize;
  let front = v128.load(BYTE_ORDER);
  let bits = Input.peek(bitsLeft);
  const firstSteps = v128.load(LINK_STEPS);
  const step = v128.load(LINK_STEPS, 16);
  do {
    let entry = Huffman.short(code, bits);
    if (entry === 0) {
      entry = Huffman.long(code, bits);
      if (entry === 0) {
        status = bitsLeft < MAX_CODE_LENGTH ? Status.NeedsInput : Status.InvalidCode;
        break;
      }
    }
    const length = Huffman.lengthOf(entry);
    if (length > bitsLeft) {
      status = Status.NeedsInput;
      break;
    }
    const symbol = Huffman.symbolOf(entry);
    if (symbol === state.endOfBlock) {
      bitsLeft -= length;
      status = Status.Done;
      break;
    }
    // A run outgrows any block by its 20th digit, long before this could overflow.
    const isDigit = u32((i32(symbol) - 2) >> 31);
    const end = output + (LINK_SIZE << ((runDigits + symbol) & isDigit));
    if (end > linksEnd) {
      status = Status.NeedsRoom;
      break;
    }
    runDigits = (runDigits + 1) & isDigit;
    // This load does not wait for the entry, so the next lookup is only a shift behind this one.
    bits = Input.peek(bitsLeft) << entry;
    bitsLeft -= length;

    if (symbol <= LAST_NEAR_SYMBOL) front = i8x16.swizzle(front, v128.load(symbol << 4, FRONT_SHUFFLES));
    else front = ByteOrder.moveFar(front, symbol - 1);

    const slot = 4 * usize(i8x16.extract_lane_u(front, 0));
    const link = load<u32>(slot, NEXT_LINKS);
    store<u32>(slot, link + (end - output), NEXT_LINKS);
    let four = i32x4.add(i32x4.splat(link), firstSteps);
    do {
      v128.store(output, four);
      four = i32x4.add(four, step);
      v128.store(output, four, 16);
      four = i32x4.add(four, step);
      output += 32;
    } while (output < end);
    output = end;
  } while (--groupLeft);
  cursor.bitsLeft = bitsLeft;
  state.groupLeft = groupLeft;
  state.runDigits = runDigits;
  state.linksSize = output - links;
  v128.store(BYTE_ORDER, front);
  return status;
}

/** Goes on with the group of symbols that was begun, or with the next. */
export function readGroup(workspace: usize, room: usize): Status {
  if (state.groupLeft === 0) {
    if (state.index++ === state.selectorCount) return Status.TooFewSelectors;
    state.groupLeft = GROUP_SIZE;
  }
  // Every symbol adds a link, so the block is full before the selectors that were kept run out.
  const code = workspace + CODES + usize(load<u8>(workspace + state.index - 1)) * CODE_SIZE;
  return decodeGroup(code, workspace + LINKS, workspace + LINKS + room);
}
