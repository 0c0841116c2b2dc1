// The table of the lazy finder. A hash picks a row, which is one cache line: the tags of its 16 newest positions, and
// then those positions in three bytes each, the newest first.
import { Hash } from "./matches";
import { state } from "./state";

export const ROW_LOG: u32 = 6;

export class Row {
  @inline
  static of(table: usize, hash: u32): usize {
    return table + ((hash >> 8) << ROW_LOG);
  }

  /** A bit for each entry that has the tag of `hash`. */
  @inline
  static candidates(row: usize, hash: u32): u32 {
    return i8x16.bitmask(i8x16.eq(v128.load(row), i8x16.splat(i8(hash))));
  }

  @inline
  static distance(row: usize, entry: u32, position: usize): usize {
    return (position - (load<u32>(row + 3 * entry, 15) >> 8)) & 0xffffff;
  }

  /** Moves the whole row along, so that no address depends on a load and the cache misses of many pushes overlap. */
  @inline
  static push(row: usize, hash: u32, position: usize): void {
    const tags = v128.load(row);
    const newest = v128.load(row, 15);
    const middle = v128.load(row, 29);
    const oldest = v128.load(row, 45);
    v128.store(row, tags, 1);
    v128.store(row, newest, 18);
    v128.store(row, middle, 32);
    v128.store(row, oldest, 48);
    store<u32>(row, (u32(position) << 8) | i8x16.extract_lane_u(tags, 14), 15);
    store<u8>(row, hash);
  }
}

/** Enters the bytes from `start` up to `end`, the first of which is at `position` in the stream. */
export function indexRows(table: usize, start: usize, end: usize, position: usize): void {
  const multiplier = state.multiplier;
  const shift = state.shift;
  for (let at = start; at < end; at++) {
    const hash = Hash.of(at, multiplier, shift);
    Row.push(Row.of(table, hash), hash, position + at - start);
  }
}
