// The filters in front of LZMA2 (The .xz File Format, 5.3). They work in place.
import { FilterId, MAX_DELTA_DISTANCE } from "../../src/abi/xz";
import {
  unfilterArm,
  unfilterArm64,
  unfilterArmThumb,
  unfilterIa64,
  unfilterPowerPc,
  unfilterRiscV,
  unfilterSparc,
} from "./branches";
import { FILTER_MEMORIES } from "./state";
import { unfilterX86 } from "./x86";

/** It remembers its last output, and puts that in front of the data. */
function unfilterDelta(memoryAt: usize, start: usize, end: usize, distance: usize): usize {
  memory.copy(start - MAX_DELTA_DISTANCE, memoryAt, MAX_DELTA_DISTANCE);
  for (let at = start; at < end; at++) store<u8>(at, load<u8>(at) + load<u8>(at - distance));
  memory.copy(memoryAt, end - MAX_DELTA_DISTANCE, MAX_DELTA_DISTANCE);
  return end;
}

function unfilterAligned(id: FilterId, start: usize, end: usize, toPosition: u32): usize {
  const size: usize = id === FilterId.Ia64 ? 16 : id === FilterId.RiscV ? 8 : 4;
  let at = start;
  while (at + size <= end) {
    const position = u32(at) + toPosition;
    if (id === FilterId.Arm64) at += unfilterArm64(at, position);
    else if (id === FilterId.RiscV) at += unfilterRiscV(at, position);
    else if (id === FilterId.ArmThumb) at += unfilterArmThumb(at, position);
    else if (id === FilterId.Arm) at += unfilterArm(at, position);
    else if (id === FilterId.PowerPc) at += unfilterPowerPc(at, position);
    else if (id === FilterId.Sparc) at += unfilterSparc(at, position);
    else at += unfilterIa64(at, position);
  }
  return at;
}

/**
 * Undoes the chain's filter number `index`. `parameter` is the delta's distance, or else the data's position. Gives how
 * many bytes are finished: the rest, fewer than 16, may be part of an instruction, and must come again.
 */
export function unfilter(index: usize, id: FilterId, parameter: u32, start: usize, end: usize): usize {
  const memoryAt = FILTER_MEMORIES + index * MAX_DELTA_DISTANCE;
  if (id === FilterId.Delta) return unfilterDelta(memoryAt, start, end, parameter) - start;
  const toPosition = parameter - u32(start);
  if (id === FilterId.X86) return unfilterX86(memoryAt, start, end, toPosition) - start;
  return unfilterAligned(id, start, end, toPosition) - start;
}
