// The first thing that bzip2 does to its input, undone last: four equal bytes are followed by a count of further ones.

const RUN_SIZE: usize = 4;

let reached: usize = 0;

/**
 * Expands the bytes from `start` to `end` until the output passes `outputEnd`, and gives the address after the output,
 * or 0 if the bytes end where a count is due. It stops only outside a run, so the next call needs no state.
 */
export function expand(start: usize, end: usize, outputStart: usize, outputEnd: usize): usize {
  let from = start;
  let output = outputStart;
  do {
    const bytes = v128.load(from);
    v128.store(output, bytes);
    const nextTwo = v128.and(i8x16.eq(bytes, v128.load(from, 1)), i8x16.eq(bytes, v128.load(from, 2)));
    const runStarts = i8x16.bitmask(v128.and(nextTwo, i8x16.eq(bytes, v128.load(from, 3))));
    const before = usize(ctz(runStarts));
    if (runStarts === 0 || from + before + RUN_SIZE > end) {
      from += 16;
      output += 16;
      continue;
    }
    from += before;
    output += before;
    if (from + RUN_SIZE === end) return 0;
    const run = v128.load8_splat(from);
    const runEnd = output + RUN_SIZE + usize(load<u8>(from, RUN_SIZE));
    do {
      v128.store(output, run);
      v128.store(output, run, 16);
      output += 32;
    } while (output < runEnd);
    output = runEnd;
    from += RUN_SIZE + 1;
  } while (from < end && output < outputEnd);
  reached = min(from, end);
  return output - (from - reached);
}

/** The address after the bytes that the last call expanded. */
export function expandedTo(): usize {
  return reached;
}
