const FIRST_DIGIT = 0x23;
const RADIX = 90;

/**
 * A kernel as printable ASCII, which src/wasm/kernel.ts decodes. Each byte is a `~` for every 90, and then a digit for
 * the rest. Base64 would be longer, and it spells the same bytes in three ways, so that it gzips a quarter worse.
 */
export function wasmText(bytes) {
  const spell = (byte) => "~".repeat(byte / RADIX) + String.fromCharCode(FIRST_DIGIT + (byte % RADIX));
  return Array.from(bytes, spell).join("");
}
