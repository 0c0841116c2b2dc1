// The header in front of an entry's data (APPNOTE 4.3.7). Only its length is needed. But programs that read a zip from
// the front believe it, so an archive whose two headers differ shows different files to different programs.
import type { CentralHeader } from "./central-header.js";
import { widen } from "./extra-fields.js";
import { Flag, LOCAL_HEADER_SIZE, readU16, readU32, SEE_ZIP64 } from "./layout.js";

/** The length of the header whose fixed part is at `start`. */
export function localHeaderSize(bytes: Uint8Array, start: number): number {
  return LOCAL_HEADER_SIZE + readU16(bytes, start + 26) + readU16(bytes, start + 28);
}

/** What the whole local header at `start` says otherwise than the directory, if anything. */
export function findContradiction(bytes: Uint8Array, start: number, central: CentralHeader): string | undefined {
  const { name } = central;
  const nameStart = start + LOCAL_HEADER_SIZE;
  if (readU16(bytes, start + 26) !== name.length) return "name";
  for (let index = 0; index < name.length; index++) if (bytes[nameStart + index] !== name[index]) return "name";
  const flags = readU16(bytes, start + 6);
  if ((flags ^ central.flags) & Flag.Encrypted) return "encryption";
  if (readU16(bytes, start + 8) !== central.method) return "method";
  // The rest was not known yet, and is in a descriptor behind the data. The directory has it too.
  if (flags & Flag.Descriptor) return undefined;
  if (readU32(bytes, start + 14) !== central.crc32) return "CRC-32";
  let size = readU32(bytes, start + 22);
  let compressedSize = readU32(bytes, start + 18);
  if (size === SEE_ZIP64 || compressedSize === SEE_ZIP64) {
    const extra = { bytes, extraStart: nameStart + name.length, extraEnd: start + localHeaderSize(bytes, start) };
    // Here the Zip64 field has both sizes, even if only one defers to it (4.5.3).
    const wide = widen([SEE_ZIP64, SEE_ZIP64], extra);
    [size, compressedSize] = wide[1] === SEE_ZIP64 ? widen([size, compressedSize], extra) : wide;
  }
  return size === central.size && compressedSize === central.compressedSize ? undefined : "size";
}
