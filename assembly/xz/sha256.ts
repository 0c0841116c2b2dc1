// SHA-256 (FIPS 180-4).
import { DIGEST } from "../../src/abi/xz";
import { CHECK, CUBE_ROOTS, HASH_TAIL, HASHED_LENGTH, SCHEDULE, SQUARE_ROOTS } from "./state";

const BLOCK_SIZE: usize = 64;

// Its constants are the first 32 bits of the fractions of the roots of the first primes (4.2.2 and 5.3.3).
for (let number = 2, at: usize = 0; at < 256; number++) {
  let divisor = 2;
  while (number % divisor !== 0) divisor++;
  if (divisor < number) continue;
  let cubeRoot = 1.0;
  // Each round takes the error to a quarter.
  for (let round = 0; round < 30; round++) cubeRoot = sqrt(sqrt(cubeRoot * number));
  store<u32>(at, u32(i64(sqrt(f64(number)) * 2 ** 32)), SQUARE_ROOTS);
  store<u32>(at, u32(i64(cubeRoot * 2 ** 32)), CUBE_ROOTS);
  at += 4;
}

function addBlock(block: usize): void {
  let a = load<u32>(CHECK);
  let b = load<u32>(CHECK + 4);
  let c = load<u32>(CHECK + 8);
  let d = load<u32>(CHECK + 12);
  let e = load<u32>(CHECK + 16);
  let f = load<u32>(CHECK + 20);
  let g = load<u32>(CHECK + 24);
  let h = load<u32>(CHECK + 28);
  for (let at: usize = 0; at < 256; at += 4) {
    let word: u32;
    if (at < BLOCK_SIZE) {
      word = bswap<u32>(load<u32>(block + at));
    } else {
      const far = load<u32>(at, SCHEDULE - 4 * 15);
      const near = load<u32>(at, SCHEDULE - 4 * 2);
      word = load<u32>(at, SCHEDULE - 4 * 16) + (rotr(far, 7) ^ rotr(far, 18) ^ (far >> 3));
      word += load<u32>(at, SCHEDULE - 4 * 7) + (rotr(near, 17) ^ rotr(near, 19) ^ (near >> 10));
    }
    store<u32>(at, word, SCHEDULE);
    const sum = h + word + load<u32>(at, CUBE_ROOTS) + (g ^ (e & (f ^ g))) + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25));
    const mixed = ((a & (b | c)) | (b & c)) + (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22));
    h = g;
    g = f;
    f = e;
    e = d + sum;
    d = c;
    c = b;
    b = a;
    a = sum + mixed;
  }
  v128.store(CHECK, i32x4.add(v128.load(CHECK), i32x4(a, b, c, d)));
  v128.store(CHECK + 16, i32x4.add(v128.load(CHECK + 16), i32x4(e, f, g, h)));
}

export function updateSha256(start: usize, length: usize): void {
  const end = start + length;
  for (let at = start; at < end; ) {
    const hashed = load<u64>(HASHED_LENGTH);
    if (hashed === 0) memory.copy(CHECK, SQUARE_ROOTS, 32);
    const waiting = usize(hashed) % BLOCK_SIZE;
    const count = min(BLOCK_SIZE - waiting, end - at);
    if (count < BLOCK_SIZE) memory.copy(HASH_TAIL + waiting, at, count);
    if (waiting + count === BLOCK_SIZE) addBlock(waiting > 0 ? HASH_TAIL : at);
    store<u64>(HASHED_LENGTH, hashed + count);
    at += count;
  }
}

/** Pads the message with a 1, zeros and its length in bits (5.1.1). Leaves the hash at CHECK, as bytes. */
export function finishSha256(): void {
  const length = load<u64>(HASHED_LENGTH);
  const padding = BLOCK_SIZE - ((usize(length) + 8) % BLOCK_SIZE);
  memory.fill(DIGEST, 0, BLOCK_SIZE);
  store<u8>(DIGEST, 0x80);
  store<u32>(padding, bswap<u32>(u32(length >> 29)), DIGEST);
  store<u32>(padding, bswap<u32>(u32(length << 3)), DIGEST + 4);
  updateSha256(DIGEST, padding + 8);
  for (let at = CHECK; at < CHECK + 32; at += 4) store<u32>(at, bswap<u32>(load<u32>(at)));
}
