// The classes of characters (RFC 9110, 5.6).

export const CR: u32 = 0x0d;
export const LF: u32 = 0x0a;

const NOT_TOKEN = '"(),/:;<=>?@[\\]{}';

const IS_TOKEN = memory.data(256);
/** A hexadecimal digit's value, and otherwise 0xff. */
const HEX_VALUES = memory.data(256);

for (let byte: u32 = 0; byte < 256; byte++) {
  store<bool>(byte, byte > 0x20 && byte < 0x7f, IS_TOKEN);
  const letter = (byte | 0x20) - 0x61;
  store<u8>(byte, byte - 0x30 < 10 ? byte - 0x30 : letter < 6 ? letter + 10 : 0xff, HEX_VALUES);
}
for (let index = 0; index < NOT_TOKEN.length; index++) store<bool>(NOT_TOKEN.charCodeAt(index), false, IS_TOKEN);

export class Is {
  @inline
  static token(byte: u32): bool {
    return load<bool>(byte, IS_TOKEN);
  }

  @inline
  static blank(byte: u32): bool {
    return byte === 0x20 || byte === 0x09;
  }

  /** What may stand in a quoted string: all but control characters. */
  @inline
  static text(byte: u32): bool {
    return byte === 0x09 || (byte >= 0x20 && byte !== 0x7f);
  }
}

export class Hex {
  /** Over 15 if the byte is not a digit. */
  @inline
  static valueOf(byte: u32): u32 {
    return load<u8>(byte, HEX_VALUES);
  }
}
