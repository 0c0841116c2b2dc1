// The fast finder: one candidate for each position, and the first match is taken.
import { HASH_READ, Hash, Match, Sequence, Slots } from "./matches";
import { MIN_MATCH, SEQUENCES, state } from "./state";

/** The stride grows by one for every `1 << SKIP_LOG` bytes without a match. */
const SKIP_LOG = 7;

/** Finds the sequences from `start` to `end`, with the history from `first` on. Gives the end of `SEQUENCES`. */
export function findFast(table: usize, first: usize, start: usize, end: usize): usize {
  const multiplier = Hash.multiplier(state.hashedBytes);
  const shift = Hash.shift(2);
  const reach = usize(state.windowSize) - 1;
  const toPosition = usize(state.position) - start;
  const limit = end - HASH_READ - 2;
  let last = usize(state.lastDistance);
  let earlier = usize(state.earlierDistance);
  let sequences = SEQUENCES;
  let anchor = start;

  for (let at = start; at < limit; ) {
    const here = Slots.swap(table, Hash.of(at, multiplier, shift), at + toPosition);
    const next = Slots.swap(table, Hash.of(at + 1, multiplier, shift), at + 1 + toPosition);
    const repeats = Match.begins(at + 2, last);
    // One branch for three candidates, and none to choose between them: such branches cannot be predicted.
    if (!(i32(repeats) | i32(min(here, next) < reach))) {
      at += 2 + ((at - anchor) >> SKIP_LOG);
      continue;
    }
    const distance = select(last, select(here, next, here < reach) + 1, repeats);
    const found = at + select<usize>(2, usize(here >= reach), repeats);
    const matchEnd = Match.end(found, distance, end);
    if (matchEnd - found < MIN_MATCH) {
      at += 2;
      continue;
    }
    const matchStart = Match.start(found, distance, max(anchor, first + distance));
    sequences = Sequence.add(sequences, matchStart - anchor, matchEnd - matchStart, distance);
    earlier = select(earlier, last, repeats);
    last = distance;
    at = anchor = matchEnd;
    if (at >= limit) break;

    Slots.put(table, Hash.of(found + 2, multiplier, shift), found + 2 + toPosition);
    Slots.put(table, Hash.of(at - 2, multiplier, shift), at - 2 + toPosition);
    while (at < limit && Match.begins(at, earlier)) {
      const resumed = earlier;
      earlier = last;
      last = resumed;
      Slots.put(table, Hash.of(at, multiplier, shift), at + toPosition);
      anchor = Match.end(at, resumed, end);
      sequences = Sequence.add(sequences, 0, anchor - at, resumed);
      at = anchor;
    }
  }
  state.lastDistance = u32(last);
  state.earlierDistance = u32(earlier);
  return sequences;
}

/** Enters history into the table of either fast finder, by the hash of `bytes` bytes. */
export function indexSlots(table: usize, start: usize, end: usize, bytes: u32): void {
  const multiplier = Hash.multiplier(bytes);
  const shift = Hash.shift(2);
  for (let at = start; at + HASH_READ <= end; at += 3) Slots.put(table, Hash.of(at, multiplier, shift), at - start);
}
