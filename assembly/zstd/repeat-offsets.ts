// Repeat offsets (RFC 8878, 3.1.1.5). The three are the lanes of a vector, the newest first, and each case of the
// specification is a shuffle of it: as branches, the cases are too often mispredicted.

/** Offset values up to this name a repeat offset; any larger one is a new offset. */
const REPEAT_CODES: u32 = 3;
const NEW_OFFSET = REPEAT_CODES + 1;

/** Where an offset comes from. */
enum Lane {
  First,
  Second,
  Third,
  Value,
}

/** A rule is a shuffle and then a vector to add. There are two for each code: with literals, and without. */
const RULE_SIZE: u32 = 32;
const RULES = memory.data(i32(RULE_SIZE * 2 * (NEW_OFFSET + 1)), 16);

export class RepeatOffsets {
  @inline
  static update(offsets: v128, offsetValue: u32, literalLength: u32): v128 {
    const rule = RepeatOffsets.ruleOf(min(offsetValue, NEW_OFFSET), literalLength === 0);
    const shuffled = i8x16.swizzle(i32x4.replace_lane(offsets, 3, offsetValue), v128.load(rule, RULES));
    return i32x4.add(shuffled, v128.load(rule, RULES + 16));
  }

  @inline
  static newest(offsets: v128): u32 {
    return i32x4.extract_lane(offsets, 0);
  }

  @inline
  static ruleOf(code: u32, noLiterals: bool): usize {
    return (code * 2 + u32(noLiterals)) * RULE_SIZE;
  }
}

function defineRule(code: u32, noLiterals: bool, first: Lane, second: Lane, third: Lane, addend: i32 = 0): void {
  const rule = RepeatOffsets.ruleOf(code, noLiterals);
  const laneStarts = i32x4.mul(i32x4(first, second, third, 0), i32x4.splat(0x04040404));
  v128.store(rule, i32x4.add(laneStarts, i32x4.splat(0x03020100)), RULES);
  store<i32>(rule, addend, RULES + 16);
}

defineRule(1, false, Lane.First, Lane.Second, Lane.Third);
defineRule(2, false, Lane.Second, Lane.First, Lane.Third);
defineRule(3, false, Lane.Third, Lane.First, Lane.Second);
defineRule(NEW_OFFSET, false, Lane.Value, Lane.First, Lane.Second, -REPEAT_CODES);
defineRule(1, true, Lane.Second, Lane.First, Lane.Third);
defineRule(2, true, Lane.Third, Lane.First, Lane.Second);
defineRule(3, true, Lane.First, Lane.First, Lane.Second, -1);
defineRule(NEW_OFFSET, true, Lane.Value, Lane.First, Lane.Second, -REPEAT_CODES);
