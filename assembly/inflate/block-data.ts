// A block's data (RFC 1951, 3.2.3 to 3.2.5). The fast loop takes the common symbols while both buffers have room to
// spare, and leaves every edge, fault and long code to the careful step.
import { Status } from "../../src/abi/inflate";
import { Bits } from "../common/bits";
import { Copy } from "../common/copy";
import { distanceCode, literalCode } from "./block-header";
import { Entry } from "./huffman";
import { cursor, DISTANCE_BITS, DISTANCE_TABLE, LITERAL_BITS, LITERAL_TABLE, Stage, state } from "./state";

/** The most that a turn of the fast loop consumes: two literals, and a length and a distance with their extra bits. */
const TURN_BITS: u32 = 3 * LITERAL_BITS + 5 + DISTANCE_BITS + 14;

class Next {
  @inline
  static literal(bits: u64): u32 {
    return load<u32>((u32(bits) & ((1 << LITERAL_BITS) - 1)) << 2, LITERAL_TABLE);
  }

  @inline
  static distance(bits: u64): u32 {
    return load<u32>((u32(bits) & ((1 << DISTANCE_BITS) - 1)) << 2, DISTANCE_TABLE);
  }
}

/**
 * A load has 57 good bits: a match and the code after it, or three literals and the code after them. So the next entry
 * is always looked up from what is left, and the next load need not be waited for.
 */
export function decodeCommonSymbols(): void {
  let position = cursor.position;
  let output = cursor.output;
  let entry = Next.literal(Bits.at(position));
  while (position + TURN_BITS <= cursor.inputEnd && output < cursor.outputEnd) {
    let bits = Bits.at(position);
    if (entry & Entry.LITERAL) {
      store<u8>(output++, Entry.base(entry));
      position += Entry.bitCount(entry);
      bits >>= entry;
      entry = Next.literal(bits);
      if (entry & Entry.LITERAL) {
        store<u8>(output++, Entry.base(entry));
        position += Entry.bitCount(entry);
        bits >>= entry;
        entry = Next.literal(bits);
        if (entry & Entry.LITERAL) {
          store<u8>(output++, Entry.base(entry));
          position += Entry.bitCount(entry);
          entry = Next.literal(bits >> entry);
          continue;
        }
      }
      bits = Bits.at(position);
    }

    const distanceBits = bits >> entry;
    const distanceEntry = Next.distance(distanceBits);
    if ((entry | distanceEntry) & Entry.RARE) break;
    const distance = Entry.value(distanceEntry, distanceBits);
    if (distance > output - cursor.historyStart) break;
    const length = Entry.value(entry, bits);
    position += Entry.bitCount(entry + distanceEntry);
    entry = Next.literal(distanceBits >> distanceEntry);
    Copy.match(output, output - distance, distance, length);
    output += length;
  }
  cursor.position = position;
  cursor.output = output;
}

function endBlock(): Status {
  state.stage = state.isFinalBlock ? Stage.Done : Stage.BlockHeader;
  return Status.Running;
}

/** Decodes one symbol of any kind, or nothing if the input ends inside it. */
function decodeSymbol(): Status {
  const bits = Bits.at(cursor.position);
  const entry = literalCode.decode(bits);
  let position = cursor.position + Entry.bitCount(entry);
  if (position > cursor.inputEnd) return Status.NeedsInput;

  if (entry & Entry.LITERAL) {
    store<u8>(cursor.output++, Entry.base(entry));
  } else if (entry & Entry.RARE && Entry.base(entry) !== Entry.base(Entry.LONG_MATCH)) {
    if (Entry.base(entry) !== Entry.base(Entry.END_OF_BLOCK)) return Status.InvalidCode;
    endBlock();
  } else {
    const distanceBits = Bits.at(position);
    const distanceEntry = distanceCode.decode(distanceBits);
    position += Entry.bitCount(distanceEntry);
    if (position > cursor.inputEnd) return Status.NeedsInput;
    if (distanceEntry & Entry.RARE) return Status.InvalidCode;
    const distance = Entry.value(distanceEntry, distanceBits);
    if (distance > cursor.output - cursor.historyStart) return Status.DistanceTooFar;
    const length = Entry.value(entry, bits);
    Copy.match(cursor.output, cursor.output - distance, distance, length);
    cursor.output += length;
  }
  cursor.position = position;
  return Status.Running;
}

export function decodeCodedBlock(): Status {
  decodeCommonSymbols();
  return cursor.output < cursor.outputEnd ? decodeSymbol() : Status.OutputFull;
}

export function copyStoredBlock(): Status {
  const inputLeft = (cursor.inputEnd - cursor.position) >> 3;
  const count = min(state.storedLeft, min<u32>(inputLeft, cursor.outputEnd - cursor.output));
  memory.copy(cursor.output, cursor.position >> 3, count);
  cursor.position += count << 3;
  cursor.output += count;
  state.storedLeft -= count;
  return state.storedLeft === 0 ? endBlock() : count === inputLeft ? Status.NeedsInput : Status.OutputFull;
}
