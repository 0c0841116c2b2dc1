import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const DECODER = fileURLToPath(new URL("../src/wasm/binary-text.ts", import.meta.url));
const FIRST_DIGIT = 0x23;
const RADIX = 90;

/**
 * A kernel as printable ASCII, which src/wasm/binary-text.ts decodes. Each byte is a `~` for every 90, and then a digit for
 * the rest. Base64 would be longer, and it spells the same bytes in three ways, so that it gzips a quarter worse.
 */
export function wasmText(bytes) {
  const spell = (byte) => "~".repeat(byte / RADIX) + String.fromCharCode(FIRST_DIGIT + (byte % RADIX));
  return Array.from(bytes, spell).join("");
}

/** The module that stands for an imported .wasm file, with the file inside it. */
export function inlinedWasm(path) {
  return `import { decodeBinary } from ${JSON.stringify(DECODER)};
    export default () => decodeBinary(${JSON.stringify(wasmText(readFileSync(path)))});`;
}
