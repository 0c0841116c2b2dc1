// The branch filters of processors with aligned instructions (The .xz File Format, 5.3.2). Each made the targets of
// calls absolute, so that calls of one function look alike.
//
// Each function undoes that for the instruction at `at`, which lies at `position` in the stream, and gives how far on
// the next one is.

/** Replaces the bits of `word` that `mask` has. */
function withField(word: u32, mask: u32, field: u32): u32 {
  return (word & ~mask) | (field & mask);
}

export function unfilterPowerPc(at: usize, position: u32): usize {
  const word = bswap<u32>(load<u32>(at));
  if ((word & 0xfc000003) === 0x48000001) store<u32>(at, bswap<u32>(withField(word, 0x03fffffc, word - position)));
  return 4;
}

export function unfilterSparc(at: usize, position: u32): usize {
  const word = bswap<u32>(load<u32>(at));
  // CALL, with a displacement that fits in 23 bits.
  if (word >> 22 === 0x100 || word >> 22 === 0x1ff) {
    store<u32>(at, bswap<u32>(withField(word, 0x3fffffff, i32((word - (position >> 2)) << 9) >> 9)));
  }
  return 4;
}

export function unfilterArm(at: usize, position: u32): usize {
  const word = load<u32>(at);
  if (word >> 24 === 0xeb) store<u32>(at, withField(word, 0xffffff, word - ((position + 8) >> 2)));
  return 4;
}

/** BL is two halves, with 11 bits of the target in each. */
export function unfilterArmThumb(at: usize, position: u32): usize {
  const word = load<u32>(at);
  if ((word & 0xf800f800) !== 0xf800f000) return 2;
  const target = ((word << 11) | ((word >> 16) & 0x7ff)) - ((position + 4) >> 1);
  store<u32>(at, withField(word, 0x07ff07ff, (target << 16) | ((target >> 11) & 0x7ff)));
  return 4;
}

export function unfilterArm64(at: usize, position: u32): usize {
  const word = load<u32>(at);
  if (word >> 26 === 0x25) {
    store<u32>(at, withField(word, 0x03ffffff, word - (position >> 2)));
  } else if ((word & 0x9f000000) === 0x90000000) {
    // ADRP, if its page number fits in 18 bits.
    const page = ((word >> 29) & 3) | ((word >> 3) & 0x1ffffc);
    if (((page + 0x20000) & 0x1c0000) === 0) {
      const relative: u32 = i32((page - (position >> 12)) << 14) >> 14;
      store<u32>(at, withField(word, 0x60ffffe0, (relative << 29) | ((relative << 3) & 0xffffe0)));
    }
  }
  return 4;
}

/** For each pair of templates from 16 on, in four bits, which of a bundle's three slots hold branches. */
const IA64_BRANCH_SLOTS: u32 = 0x04047064;

export function unfilterIa64(at: usize, position: u32): usize {
  const template = u32(load<u8>(at));
  let slots = template & 16 ? (IA64_BRANCH_SLOTS >> (2 * (template & 14))) & 7 : 0;
  for (let bit: u32 = 5; slots !== 0; bit += 41, slots >>= 1) {
    const bits = load<u64>(at + (bit >> 3));
    const instruction = bits >> (bit & 7);
    if (slots & 1 && (instruction & 0x1e000000e00) === 0xa000000000) {
      // The target has 20 bits at bit 13, and its sign at bit 36.
      const target = ((instruction >> 13) & 0xfffff) | ((instruction >> 16) & 0x100000);
      const changed = target ^ (target - (position >> 4));
      store<u64>(at + (bit >> 3), bits ^ ((((changed & 0xfffff) << 13) | ((changed & 0x100000) << 16)) << (bit & 7)));
    }
  }
  return 16;
}

const AUIPC: u32 = 0x17;
/** AUIPC to the stack pointer, which real code hardly has, marks a pair that was converted. */
const MARKED_AUIPC: u32 = AUIPC | (2 << 7);

/** Whether a register is neither x0 nor x2. */
function isOrdinary(register: u32): bool {
  return (register & 0x1d) !== 0;
}

export function unfilterRiscV(at: usize, position: u32): usize {
  const first = load<u32>(at);
  const second = load<u32>(at, 4);
  if ((first & 0xdff) === 0x0ef) {
    // JAL that links in x1 or x5. Its target was stored with the high bits first.
    const target = (((first & 0xf000) << 5) | ((bswap<u32>(first) & 0xffff) << 1)) - position;
    const scattered = ((target & 0x100000) << 11) | ((target & 0x7fe) << 20) | ((target & 0x800) << 9);
    store<u32>(at, (first & 0xfff) | (target & 0xff000) | scattered);
    return 4;
  }
  if ((first & 0x7f) !== AUIPC) return 2;
  if (isOrdinary(first >> 7)) {
    // What looks like a pair stands for bytes that looked like a converted one.
    if ((((first << 8) ^ (second - 3)) & 0xf8003) !== 0) return 6;
    store<u32>(at, MARKED_AUIPC | (second << 12));
    store<u32>(at, (first & 0xfffff000) | (second >> 20), 4);
  } else {
    // A converted pair has the low 20 bits of its second instruction, and then the address, big-endian.
    if ((first & 0x3fff) !== (MARKED_AUIPC | 0x3000) || !isOrdinary(first >> 27)) return 4;
    const target = bswap<u32>(second) - position;
    store<u32>(at, AUIPC | ((first >> 27) << 7) | ((target + 0x800) & 0xfffff000));
    store<u32>(at, (first >> 12) | (target << 20), 4);
  }
  return 8;
}
