import { buildCrcTables, updateCrc } from "../common/crc";
import { CRC_SCRATCH, CRC_TABLES } from "./state";

buildCrcTables<u32>(CRC_TABLES);

/** Continues `crc`, which starts as 0, over at most MAX_CRC_SIZE bytes. */
export function crc32(crc: u32, start: usize, length: usize): u32 {
  return updateCrc<u32>(CRC_TABLES, CRC_SCRATCH, crc, start, length);
}
