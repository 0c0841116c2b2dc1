// The integrity checks of content (The .xz File Format, 3.4), and the CRC-32 of the container's own fields.
import { Check, DIGEST } from "../../abi/xz.js";
import { readLittleEndian } from "../../base/bytes.js";
import { checksumMismatch } from "../../base/errors.js";
import { crc32 } from "./kernel.js";
import type { XzCheckName } from "./options.js";
import type { Window } from "./window.js";

export const CRC32_SIZE = 4;

/** The checks that are defined. The other IDs are reserved. */
export const CHECKS: Record<Check, { name: XzCheckName; size: number }> = {
  [Check.None]: { name: "none", size: 0 },
  [Check.Crc32]: { name: "CRC-32", size: CRC32_SIZE },
  [Check.Crc64]: { name: "CRC-64", size: 8 },
  [Check.Sha256]: { name: "SHA-256", size: 32 },
};

/** Adds output, which is a view of the workspace, and gives it back. */
export function updateCheck({ workspace }: Window, check: Check, output: Uint8Array): Uint8Array {
  workspace.enter().exports.updateCheck(check, output.byteOffset, output.length);
  return output;
}

export function matchesCheck({ workspace }: Window, check: Check, stored: Uint8Array): boolean {
  const { bytes, exports } = workspace.enter();
  exports.finishCheck(check);
  return stored.every((byte, index) => byte === bytes[DIGEST + index]);
}

/** Verifies the CRC-32 at `crcAt` in a header at `offset`, which covers the bytes from `start` to `end`. */
export function verifyHeader(
  name: string,
  offset: number,
  header: Uint8Array,
  start: number,
  end: number,
  crcAt = end,
): void {
  if (crc32(header.subarray(start, end)) !== readLittleEndian(header, crcAt, CRC32_SIZE)) {
    throw checksumMismatch("xz", offset + crcAt, `CRC-32 of ${name}`);
  }
}
