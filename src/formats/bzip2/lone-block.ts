// A block decoded apart from its stream, as another thread would.
import type { Work } from "../../base/work.js";
import { ArrayInput } from "../../codec/input.js";
import { Workspace } from "../../wasm/workspace.js";
import { BitInput } from "./bit-input.js";
import { decodeBlock } from "./block.js";
import { bzip2Kernel } from "./kernel.js";
import type { BlockSummary } from "./runs.js";

/** Where a block lies. */
export interface BlockPlace {
  /** The offset in the whole input of the bytes that are given. */
  offset: number;
  /** The first bit behind the block's marker, counted from the start of the whole input. */
  startBit: number;
  /** That of the block's stream. */
  blockSize: number;
}

export interface LoneBlock extends BlockSummary {
  /** Where the next marker begins, in bits from the start of the whole input. */
  endBit: number;
}

/**
 * Gives `visit` a block's output as borrowed chunks, once it is verified. Gives nothing, having visited nothing, if the
 * block goes on past `bytes`.
 * @throws CodecError as decoding the whole input would at this block, with the same offset.
 */
export function* decodeLoneBlock(
  bytes: Uint8Array,
  { offset, startBit, blockSize }: BlockPlace,
  visit: (chunk: Uint8Array) => void,
): Work<LoneBlock | undefined> {
  const skipped = Math.floor(startBit / 8) - offset;
  if (skipped >= bytes.length) return undefined;
  const input = new ArrayInput(bytes);
  input.position = offset;
  const bits = new BitInput(input);
  bits.advance(skipped + 1, 8 - (startBit % 8));
  const workspace = new Workspace(bzip2Kernel);
  try {
    for (const steps = decodeBlock(bits, workspace, blockSize); ; yield) {
      const { done, value } = steps.next();
      if (done) return { ...value, endBit: bits.position };
      if (typeof value === "string") return undefined;
      if (value.length > 0) visit(value);
    }
  } finally {
    workspace.release();
  }
}
