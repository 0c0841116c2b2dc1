const FIRST_DIGIT = 0x23;
const CARRY = 0x7e;
const RADIX = 90;

/** Undoes scripts/wasm-text.js. */
export function decodeBinary(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === CARRY) bytes[length] += RADIX;
    else bytes[length++] += code - FIRST_DIGIT;
  }
  return bytes.subarray(0, length);
}
