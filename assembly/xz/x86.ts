// The x86 filter, which made the operands of CALL (E8) and JMP (E9) absolute.
//
// It cannot know where instructions begin. It takes an operand for an address if its top byte is 00 or FF, and is wary
// of one that overlaps the operand of an opcode which it has passed over.

const INSTRUCTION_SIZE: usize = 5;

// In `passed`, bit `n` says that the byte `n` back was an opcode that was passed over, and bit `8 + n` that its operand
// looked like an address. Only the last three bytes matter.
const PASSED: u32 = 0x001;
const PASSED_ADDRESS: u32 = 0x101;

function age(passed: u32, count: usize): u32 {
  return (passed << min<u32>(count, 4)) & 0xf0f;
}

function isSignByte(byte: u32): bool {
  return ((byte + 1) & 0xfe) === 0;
}

function findOpcode(start: usize, end: usize): usize {
  for (let at = start; at < end; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.or(v128.load(at), i8x16.splat(1)), i8x16.splat(i8(0xe9))));
    if (found !== 0) return min<usize>(at + ctz(found), end);
  }
  return end;
}

/** `toPosition` turns an address into a position in the stream. Gives the address of the first byte that must wait. */
export function unfilterX86(memoryAt: usize, start: usize, end: usize, toPosition: u32): usize {
  let passed = load<u32>(memoryAt);
  let at = start;
  while (true) {
    const opcode = findOpcode(at, end);
    passed = age(passed, opcode - at);
    at = opcode;
    if (at + INSTRUCTION_SIZE > end) break;
    const operand = load<u32>(at, 1);
    const isAddress = isSignByte(operand >> 24);
    if (isAddress && passed <= 8 && popcnt(passed) <= 1) {
      const next = u32(at + INSTRUCTION_SIZE) + toPosition;
      let target = operand - next;
      // The encoder saw to it that the operand which was passed over did not come to look like an address.
      const shift = 24 - 8 * ctz(passed);
      if (passed !== 0 && isSignByte(target >> shift)) target = (target ^ ((256 << shift) - 1)) - next;
      store<i32>(at, i32(target << 7) >> 7, 1);
      passed = 0;
      at += INSTRUCTION_SIZE;
    } else {
      passed = age(passed | (isAddress ? PASSED_ADDRESS : PASSED), 1);
      at++;
    }
  }
  store<u32>(memoryAt, passed);
  return at;
}
