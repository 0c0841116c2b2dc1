// The bzip2 kernel: one block, from the bytes in use on. Its fixed fields and the stream around it are the facade's work.
//
// `read` turns input into links, and stops only between whole fields and symbols. Then `unsort` turns the links into
// bytes, and `expand` those into output.
import "../common/layout";
import { LINK_SIZE, Status } from "../../src/abi/bzip2";
import { STATE } from "../../src/abi/layout";
import { cursor, Input } from "./input";
import { BYTE_ORDER, NEXT_LINKS, Stage, state } from "./state";
import { readGroup } from "./symbols";
import { readField } from "./tables";

export { updateCrc } from "./crc";
export { expand, expandedTo } from "./runs";
// These two are exported only so that the optimiser does not inline them: V8 allocates registers better in a small function.
export { decodeGroup } from "./symbols";
export { unsort, walkPieces } from "./unsort";

export function startBlock(): void {
  memory.fill(STATE, 0, BYTE_ORDER - STATE);
  for (let byte: u32 = 0; byte < 256; byte++) store<u32>(4 * byte, byte << 24, NEXT_LINKS);
}

/** Reads on in `size` bytes at INPUT behind the low `carried` bits of `carry`, up to `maxLength` links. */
export function read(size: usize, carry: u32, carried: u32, workspace: usize, maxLength: usize): Status {
  Input.open(size, carry, carried);
  let status = Status.Running;
  while (status === Status.Running) {
    status = state.stage === Stage.Symbols ? readGroup(workspace, maxLength * LINK_SIZE) : readField(workspace);
  }
  return status;
}

/** How many bits the last call of `read` left. They begin with the field or symbol at which it stopped. */
export function bitsLeft(): u32 {
  return cursor.bitsLeft;
}

/** How many links the block has so far. */
export function blockLength(): usize {
  return state.linksSize / LINK_SIZE;
}
