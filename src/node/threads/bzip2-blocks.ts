// bzip2's blocks side by side. Nothing says where they are, so they are found by their markers.
import type { DecompressOptions } from "../../archive/formats.js";
import { KIB, MIB } from "../../base/bytes.js";
import { type Codec, NO_WORKSPACE, type Step, type Steps } from "../../codec/codec.js";
import { type Input, takeView } from "../../codec/input.js";
import type { BitInput } from "../../formats/bzip2/bit-input.js";
import { Bzip2Codec } from "../../formats/bzip2/codec.js";
import { type BlockPlace, decodeLoneBlock, type LoneBlock } from "../../formats/bzip2/lone-block.js";
import type { BlockSummary } from "../../formats/bzip2/runs.js";
import { BLOCK_MARKER, END_MARKER } from "../../formats/bzip2/signature.js";
import type { Feed } from "../../stream/feed.js";
import { type Output, replay } from "./crossing.js";
import { type PieceInput, PieceOutput } from "./piece-task.js";
import { Pieces, skipTo } from "./pieces.js";
import type { Pool } from "./pool.js";

type Decoded = Output & LoneBlock & BlockPlace;

/** No encoder writes a block of half this length. */
const MAX_BLOCK_INPUT = 2 * MIB;
const MIN_BLOCK_INPUT = KIB;
/** Only long runs expand further, and those are quick to decode. */
const MAX_BLOCK_OUTPUT = 8 * MIB;

export function decodeBzip2Block(piece: PieceInput & BlockPlace): Decoded | undefined {
  const { offset, startBit, blockSize } = piece;
  const output = new PieceOutput(piece);
  const block = decodeLoneBlock(piece.bytes, piece, output.append);
  return block && { ...block, ...output.finish(), offset, startBit, blockSize };
}

/** Finds markers at any bit. One may also be chance, and then the blocks that it seems to divide have no result. */
class MarkerScout implements Codec {
  readonly format = "bzip2";
  readonly lookAhead = 1;
  readonly workingMemory = 0;
  readonly workspace = NO_WORKSPACE;
  readonly place = "a block";
  readonly #onBlock: (startBit: number, end: number) => void;
  /** By the two bytes before the newest, a bit for each number of the newest's bits that could lie behind a marker. */
  readonly #shifts = new Uint8Array(1 << 16);
  /** The last eight bytes. */
  #high = 0;
  #low = 0;
  #markerEnd = 0;
  #isInBlock = false;

  constructor(onBlock: (startBit: number, end: number) => void) {
    this.#onBlock = onBlock;
    for (const marker of [BLOCK_MARKER, END_MARKER]) {
      for (let shift = 0; shift < 8; shift++) this.#shifts[(marker >>> (8 - shift)) & 0xffff] |= 1 << shift;
    }
  }

  step(input: Input): Step {
    const start = input.position;
    const bytes = takeView(input);
    const shifts = this.#shifts;
    let high = this.#high;
    let low = this.#low;
    for (let at = 0; at < bytes.length; at++) {
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | bytes[at];
      if (shifts[(low >>> 8) & 0xffff] !== 0) this.#confirm(high, low, start + at + 1);
    }
    this.#high = high;
    this.#low = low;
    return input.position - this.#markerEnd / 8 > MAX_BLOCK_INPUT ? "done" : "needs-input";
  }

  #confirm(high: number, low: number, end: number): void {
    for (let shift = 0; shift < 8; shift++) {
      const bits = (high & (2 ** (16 + shift) - 1)) * 2 ** (32 - shift) + (low >>> shift);
      if (bits !== BLOCK_MARKER && bits !== END_MARKER) continue;
      if (this.#isInBlock) this.#onBlock(this.#markerEnd, end);
      this.#markerEnd = 8 * end - shift;
      this.#isInBlock = bits === BLOCK_MARKER;
    }
  }
}

export class ThreadedBzip2Codec extends Bzip2Codec {
  readonly pieces: Pieces<Decoded>;
  /** That of the current stream, which is a good guess for those that follow it. */
  #blockSize = 0;

  constructor(options: DecompressOptions, input: Feed, pool: Pool, minInputSize: number) {
    super(options);
    this.pieces = new Pieces(
      input,
      pool,
      minInputSize,
      (offer) =>
        new MarkerScout((startBit, end) => {
          const start = Math.floor(startBit / 8);
          const decode = (piece: PieceInput) =>
            pool.run("decodeBzip2Block", { ...piece, startBit, blockSize: this.#blockSize });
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
