// The integrity checks (The .xz File Format, 3.4).
import { Check, DIGEST } from "../../src/abi/xz";
import { buildCrcTables, updateCrc } from "../common/crc";
import { finishSha256, updateSha256 } from "./sha256";
import { CHECK, CRC_SCRATCH, CRC32_TABLES, CRC64_TABLES } from "./state";

buildCrcTables<u32>(CRC32_TABLES);
buildCrcTables<u64>(CRC64_TABLES);

/** Continues `crc`, which starts as 0. It uses no stream's state. */
export function crc32(crc: u32, start: usize, length: usize): u32 {
  return updateCrc<u32>(CRC32_TABLES, CRC_SCRATCH, crc, start, length);
}

/** Takes at most a step's output. */
export function updateCheck(check: Check, start: usize, length: usize): void {
  if (check === Check.Crc32) store<u32>(CHECK, crc32(load<u32>(CHECK), start, length));
  if (check === Check.Crc64) {
    store<u64>(CHECK, updateCrc<u64>(CRC64_TABLES, CRC_SCRATCH, load<u64>(CHECK), start, length));
  }
  if (check === Check.Sha256) updateSha256(start, length);
}

export function finishCheck(check: Check): void {
  if (check === Check.Sha256) finishSha256();
  memory.copy(DIGEST, CHECK, 32);
}
