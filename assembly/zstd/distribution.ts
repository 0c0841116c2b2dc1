// The distribution that an FSE table is built from, and how it is spread over the states (RFC 8878, 4.1.1). The encoder
// shares it.

export const MIN_LOG: u32 = 5;
/** The count of a symbol whose probability is "less than 1". */
const RARE = -1;

// Scratch space for up to 64 symbols and 512 states.
export const FSE_COUNTS = memory.data(2 * 64, 16);
export const FSE_NEXT_STATES = memory.data(2 * 64, 16);
export const FSE_SPREAD = memory.data(512, 16);
const FSE_RUNS = memory.data(512 + 16, 16);

/** The distribution in `FSE_COUNTS`, as `i16` values, has this many symbols and sums to `1 << accuracyLog`. */
export let symbolCount: u32 = 0;
export let accuracyLog: u32 = 0;

export function setDistribution(count: u32, log: u32): void {
  symbolCount = count;
  accuracyLog = log;
}

/** Takes a distribution of `i8` values from constant data. */
export function useDistribution(counts: usize, count: u32, log: u32): void {
  for (let symbol: u32 = 0; symbol < count; symbol++) store<i16>(2 * symbol, load<i8>(counts + symbol), FSE_COUNTS);
  setDistribution(count, log);
}

/** Gives each state its symbol, in `FSE_SPREAD`, and each symbol its number of states, in `FSE_NEXT_STATES`. */
export function spreadSymbols(size: u32): void {
  let common: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++) {
    const count = i32(load<i16>(2 * symbol, FSE_COUNTS));
    store<u16>(2 * symbol, abs(count), FSE_NEXT_STATES);
    let written = 0;
    do {
      v128.store(common + written, i8x16.splat(i8(symbol)), FSE_RUNS);
      written += 16;
    } while (written < count);
    common += max(count, 0);
  }

  // The walk visits every state once. The top states are the rare symbols': it writes there, but uses nothing up.
  const step = (size >> 1) + (size >> 3) + 3;
  for (let state: u32 = 0, taken: u32 = 0; taken < common; state = (state + step) & (size - 1)) {
    store<u8>(state, load<u8>(taken, FSE_RUNS), FSE_SPREAD);
    taken += u32(state < common);
  }
  for (let symbol: u32 = 0, top = size; top > common; symbol++) {
    store<u8>(top - 1, symbol, FSE_SPREAD);
    top -= u32(load<i16>(2 * symbol, FSE_COUNTS) === RARE);
  }
}
