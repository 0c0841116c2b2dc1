// How much input it takes to repay the start of workers.
import { KIB, MIB } from "../../base/bytes.js";

/** If the count was asked for. */
export const MIN_ASKED_SIZE = 64 * KIB;
/** If it was not: for the blocks of bzip2 and xz, which are slow to decode, and for all other work. */
export const MIN_SLOW_SIZE = 2 * MIB;
export const MIN_QUICK_SIZE = 16 * MIB;
