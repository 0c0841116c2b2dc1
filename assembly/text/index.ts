// The text kernel. It keeps no state: it stops before a character that the input ends in, and is given that again.
import "../common/layout";
import { Fault, Flag, Form, INPUT, REPAIRED } from "../../src/abi/text";
import { countInUtf8, utf8ToUtf16 } from "./from-utf8";
import { countPairs, findLoneSurrogate, measureAsWtf8, swapBytes, utf16ToWtf8 } from "./from-utf16";
import { padWithZeros } from "./lanes";
import { configureCheck, fault, findFault, repair, repairedUpTo } from "./utf8-check";

// Exported only so that the optimiser does not inline them: V8 allocates registers better in a small function.
export { utf8ToUtf16 } from "./from-utf8";
export { utf16ToWtf8 } from "./from-utf16";
export { skipValid } from "./utf8-check";

const REPLACEMENT: u16 = 0xfffd;

let stoppedAt: usize = 0;
let stoppedBy = Fault.None;

function copy(start: usize, end: usize, output: usize, flags: Flag): usize {
  if (!(flags & Flag.Measure)) memory.copy(output, start, end - start);
  return end - start;
}

function fromUtf8(size: usize, output: usize, from: Form, to: Form, flags: Flag): usize {
  const surrogates = from === Form.Utf8 ? Fault.Surrogate : to === Form.Utf8 ? Fault.LoneSurrogate : Fault.None;
  configureCheck(surrogates, (flags & Flag.Last) !== 0);
  let start: usize = INPUT;
  let end = findFault(INPUT, INPUT + size);
  stoppedAt = end;
  if (flags & Flag.Replace && fault !== Fault.None) {
    start = REPAIRED;
    end = repair(INPUT, INPUT + size, REPAIRED);
    stoppedAt = repairedUpTo;
  }
  stoppedBy = fault;

  if (to <= Form.Wtf8) return copy(start, end, output, flags);
  padWithZeros(end);
  if (to === Form.CodePoints) return countInUtf8(start, end, false);
  return flags & Flag.Measure ? countInUtf8(start, end, true) * 2 : utf8ToUtf16(start, end, output);
}

/** Says where the whole characters end, and how the input was cut if that is early. */
function findEndOfUtf16(size: usize, to: Form, flags: Flag): usize {
  const isOdd = (size & 1) === 1;
  let end: usize = INPUT + (size & ~1);
  const joinsPairs = to <= Form.Wtf8 || to === Form.CodePoints;
  const endsWithLead = joinsPairs && (load<u16>(end - 2) & 0xfc00) === 0xd800;
  // At the very end, a lead and an odd byte are one fault, as in the Encoding Standard: a pair that was cut.
  const keepsLead = to !== Form.Utf8 && (flags & Flag.Replace) !== 0;
  if (endsWithLead && (!(flags & Flag.Last) || (isOdd && !keepsLead))) end -= 2;
  stoppedAt = end;
  stoppedBy = isOdd ? Fault.OddLength : end - INPUT < size ? Fault.Incomplete : Fault.None;
  if (!isOdd || !(flags & Flag.Last) || !(flags & Flag.Replace)) return end;
  store<u16>(end, REPLACEMENT);
  stoppedAt = INPUT + size;
  stoppedBy = Fault.None;
  return end + 2;
}

function fromUtf16(size: usize, output: usize, to: Form, flags: Flag): usize {
  let end = findEndOfUtf16(size, to, flags);
  padWithZeros(end);
  const lone = to === Form.Utf8 ? findLoneSurrogate(INPUT, end, (flags & Flag.Replace) !== 0) : end;
  if (lone < end) {
    stoppedAt = end = lone;
    stoppedBy = Fault.LoneSurrogate;
    padWithZeros(end);
  }

  if (to === Form.CodePoints) return (end - INPUT) / 2 - countPairs(INPUT, end);
  if (to >= Form.Utf16Le) return copy(INPUT, end, output, flags);
  return flags & Flag.Measure ? measureAsWtf8(INPUT, end) : utf16ToWtf8(INPUT, end, output);
}

/**
 * Converts the `size` bytes at INPUT, up to the first fault, and gives the output's length. It may write COPY_SLACK
 * bytes past that.
 */
export function transcode(size: usize, output: usize, from: Form, to: Form, flags: Flag): usize {
  if (from === Form.Utf16Be) swapBytes(INPUT, INPUT + size);
  const length = from <= Form.Wtf8 ? fromUtf8(size, output, from, to, flags) : fromUtf16(size, output, to, flags);
  if (to === Form.Utf16Be && !(flags & Flag.Measure)) swapBytes(output, output + length);
  return length;
}

/** How much of its input the last call consumed. */
export function consumed(): usize {
  return stoppedAt - INPUT;
}

/** Why that was not all. */
export function lastFault(): Fault {
  return stoppedBy;
}
