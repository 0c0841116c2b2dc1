// bzip2's blocks side by side. Nothing says where they are, so they are found by their markers.
import type { DecompressOptions } from "../../../archive/formats.js";
import { KIB, MIB } from "../../../base/bytes.js";
import type { Work } from "../../../base/work.js";
import type { Steps } from "../../../codec/codec.js";
import type { BitInput } from "../../../formats/bzip2/bit-input.js";
import { Bzip2Codec } from "../../../formats/bzip2/codec.js";
import { bzip2Kernel } from "../../../formats/bzip2/kernel.js";
import { type BlockPlace, decodeLoneBlock, type LoneBlock } from "../../../formats/bzip2/lone-block.js";
import type { BlockSummary } from "../../../formats/bzip2/runs.js";
import { type Output, replay } from "../workers/crossing.js";
import { Pool } from "../workers/pool.js";
import { markerScout } from "./bzip2-markers.js";
import { type PieceInput, PieceOutput } from "./piece-task.js";
import { Pieces, type Sharing, skipTo } from "./pieces.js";

type Decoded = Output & LoneBlock & BlockPlace;

const MIN_BLOCK_INPUT = KIB;
/** Only long runs expand further, and those are quick to decode. */
const MAX_BLOCK_OUTPUT = 8 * MIB;

export function* decodeBzip2Block(piece: PieceInput & BlockPlace): Work<Decoded | undefined> {
  const { offset, startBit, blockSize } = piece;
  const output = new PieceOutput(piece);
  const block = yield* decodeLoneBlock(piece.bytes, piece, output.append);
  return block && { ...block, ...output.finish(), offset, startBit, blockSize };
}

export class ThreadedBzip2Codec extends Bzip2Codec {
  readonly pieces: Pieces<Decoded>;
  /** That of the current stream, which is a good guess for those that follow it. */
  #blockSize = 0;

  constructor(options: DecompressOptions, sharing: Sharing) {
    super(options);
    const pool = new Pool("decodeBzip2Block", decodeBzip2Block, { bzip2: bzip2Kernel }, sharing.count);
    this.pieces = new Pieces(sharing, pool, (offer) =>
      markerScout((startBit, end) => {
        const start = Math.floor(startBit / 8);
        const decode = (piece: PieceInput) => pool.run({ ...piece, startBit, blockSize: this.#blockSize });
        offer({
          key: startBit,
          start,
          end,
          maxSize: MAX_BLOCK_OUTPUT,
          decode: end - start < MIN_BLOCK_INPUT ? undefined : decode,
        });
      }),
    );
  }

  get waiting(): Promise<void> | undefined {
    return this.pieces.waiting;
  }

  protected override *readBlock(bits: BitInput, blockSize: number): Steps<BlockSummary> {
    this.#blockSize = blockSize;
    const block = yield* this.pieces.take(bits.position);
    if (block?.blockSize !== blockSize) return yield* super.readBlock(bits, blockSize);
    yield* replay(block, {});
    yield* skipTo(bits.input, Math.floor(block.endBit / 8));
    bits.carried = 0;
    yield* bits.read(block.endBit % 8);
    return block;
  }
}
