// The double fast finder: each position is entered by a long hash and by a short one, and a long candidate is preferred.
import { HASH_READ, Hash, Match, Sequence, Slots } from "./matches";
import { MIN_MATCH, SEQUENCES, state } from "./state";

export const LONG_BYTES: u32 = 8;
/** The stride grows by one for every `1 << SKIP_LOG` bytes without a match. */
const SKIP_LOG = 8;

/** Finds the sequences from `start` to `end`, with the history from `first` on. Gives the end of `SEQUENCES`. */
export function findDoubleFast(table: usize, first: usize, start: usize, end: usize): usize {
  const long = Hash.multiplier(LONG_BYTES);
  const short = Hash.multiplier(state.hashedBytes);
  const shift = Hash.shift(2);
  const reach = usize(state.windowSize) - 1;
  const toPosition = usize(state.position) - start;
  const limit = end - HASH_READ - 2;
  let last = usize(state.lastDistance);
  let earlier = usize(state.earlierDistance);
  let sequences = SEQUENCES;
  let anchor = start;

  for (let at = start; at < limit; ) {
    const longHere = Slots.swap(table, Hash.of(at, long, shift), at + toPosition);
    const shortHere = Slots.swap(table, Hash.of(at, short, shift), at + toPosition);
    const repeats = Match.begins(at + 1, last);
    // One branch for all candidates, and none to choose between them: such branches cannot be predicted.
    if (!(i32(repeats) | i32(min(longHere, shortHere) < reach))) {
      at += 1 + ((at - anchor) >> SKIP_LOG);
      continue;
    }
    const longNext = Slots.swap(table, Hash.of(at + 1, long, shift), at + 1 + toPosition);
    const gap = select(longHere, select(longNext, shortHere, longNext < reach), longHere < reach);
    const distance = select(last, gap + 1, repeats);
    const found = at + usize(i32(repeats) | (i32(longHere >= reach) & i32(longNext < reach)));
    const matchEnd = Match.end(found, distance, end);
    if (matchEnd - found < MIN_MATCH) {
      at++;
      continue;
    }
    const matchStart = Match.start(found, distance, max(anchor, first + distance));
    sequences = Sequence.add(sequences, matchStart - anchor, matchEnd - matchStart, distance);
    earlier = select(earlier, last, repeats);
    last = distance;
    if (matchEnd >= limit) break;

    Slots.put(table, Hash.of(at + 2, long, shift), at + 2 + toPosition);
    Slots.put(table, Hash.of(at + 2, short, shift), at + 2 + toPosition);
    at = anchor = matchEnd;
    Slots.put(table, Hash.of(at - 2, long, shift), at - 2 + toPosition);
    Slots.put(table, Hash.of(at - 1, short, shift), at - 1 + toPosition);
    while (at < limit && Match.begins(at, earlier)) {
      const resumed = earlier;
      earlier = last;
      last = resumed;
      Slots.put(table, Hash.of(at, long, shift), at + toPosition);
      Slots.put(table, Hash.of(at, short, shift), at + toPosition);
      anchor = Match.end(at, resumed, end);
      sequences = Sequence.add(sequences, 0, anchor - at, resumed);
      at = anchor;
    }
  }
  state.lastDistance = u32(last);
  state.earlierDistance = u32(earlier);
  return sequences;
}
