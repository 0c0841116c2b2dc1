// XXH64 with seed 0, whose low half is a frame's content checksum (RFC 8878, 3.1.1). The encoder shares it.
import { STATE } from "../../src/abi/layout";

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;
const STRIPE: usize = 32;

@unmanaged
class Checksum {
  lane1: u64;
  lane2: u64;
  lane3: u64;
  lane4: u64;
  hashedLength: u64;
}

/** A stream's state begins with its checksum. */
const state = changetype<Checksum>(STATE);
/** The bytes that wait for a whole stripe. */
const HASH_TAIL: usize = STATE + 48;
export const CHECKSUM_END: usize = HASH_TAIL + STRIPE;

class Lane {
  @inline
  static round(lane: u64, input: u64): u64 {
    return rotl<u64>(lane + input * PRIME_2, 31) * PRIME_1;
  }

  @inline
  static merge(hash: u64, lane: u64): u64 {
    return (hash ^ Lane.round(0, lane)) * PRIME_1 + PRIME_4;
  }
}

export function resetChecksum(): void {
  state.lane1 = PRIME_1 + PRIME_2;
  state.lane2 = PRIME_2;
  state.lane3 = 0;
  state.lane4 = 0 - PRIME_1;
  state.hashedLength = 0;
}

function hashStripes(start: usize, end: usize): void {
  let lane1 = state.lane1;
  let lane2 = state.lane2;
  let lane3 = state.lane3;
  let lane4 = state.lane4;
  for (let at = start; at < end; at += STRIPE) {
    lane1 = Lane.round(lane1, load<u64>(at));
    lane2 = Lane.round(lane2, load<u64>(at, 8));
    lane3 = Lane.round(lane3, load<u64>(at, 16));
    lane4 = Lane.round(lane4, load<u64>(at, 24));
  }
  state.lane1 = lane1;
  state.lane2 = lane2;
  state.lane3 = lane3;
  state.lane4 = lane4;
}

export function updateChecksum(start: usize, length: usize): void {
  const end = start + length;
  const waiting = usize(state.hashedLength) % STRIPE;
  state.hashedLength += length;
  let at = start;
  if (waiting > 0) {
    at += min(STRIPE - waiting, length);
    memory.copy(HASH_TAIL + waiting, start, at - start);
    if (waiting + length < STRIPE) return;
    hashStripes(HASH_TAIL, HASH_TAIL + STRIPE);
  }
  const tail = end - ((end - at) % STRIPE);
  hashStripes(at, tail);
  v128.store(HASH_TAIL, v128.load(tail));
  v128.store(HASH_TAIL, v128.load(tail, 16), 16);
}

export function finishChecksum(): u32 {
  let hash = PRIME_5;
  if (state.hashedLength >= u64(STRIPE)) {
    hash = rotl(state.lane1, 1) + rotl(state.lane2, 7) + rotl(state.lane3, 12) + rotl(state.lane4, 18);
    hash = Lane.merge(Lane.merge(hash, state.lane1), state.lane2);
    hash = Lane.merge(Lane.merge(hash, state.lane3), state.lane4);
  }
  hash += state.hashedLength;

  const end = HASH_TAIL + (usize(state.hashedLength) % STRIPE);
  let at = HASH_TAIL;
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ Lane.round(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4) hash = rotl<u64>(hash ^ (u64(load<u32>(at)) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (u64(load<u8>(at)) * PRIME_5), 11) * PRIME_1;

  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return u32(hash ^ (hash >> 32));
}
