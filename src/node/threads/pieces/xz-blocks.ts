// xz's blocks side by side, where their headers state their sizes, as those of `xz -T` do.
import type { DecompressOptions } from "../../../archive/formats.js";
import { KIB } from "../../../base/bytes.js";
import type { Work } from "../../../base/work.js";
import type { Steps } from "../../../codec/codec.js";
import type { Input } from "../../../codec/input.js";
import { type BlockBody, BlockCodec, bodySize } from "../../../formats/xz/block-codec.js";
import type { BlockHeader } from "../../../formats/xz/block-header.js";
import { xzKernel } from "../../../formats/xz/kernel.js";
import { Window } from "../../../formats/xz/window.js";
import { XzCodec } from "../../../formats/xz/xz-codec.js";
import { canHold } from "../budget.js";
import { type Output, replay, type SentOptions, sendOptions } from "../workers/crossing.js";
import { Pool } from "../workers/pool.js";
import { decodeWhole, type PieceInput } from "./piece-task.js";
import { Pieces, type Sharing, skipTo } from "./pieces.js";

type SizedHeader = BlockHeader & { dataSize: number; size: number };

const MIN_BLOCK_SIZE = 16 * KIB;

const isSized = (header: BlockHeader): header is SizedHeader =>
  header.dataSize !== undefined && header.size !== undefined;
const startOf = ({ offset, headerSize }: BlockHeader) => offset + headerSize;
const endOf = (header: SizedHeader) => startOf(header) + bodySize(header, header.dataSize);

/** A body of the stated sizes, which `read` takes from the input. */
function bodyOf({ dataSize, size }: SizedHeader, read: (input: Input) => Steps<void>): BlockBody {
  let steps: Steps<void> | undefined;
  return {
    dataSize,
    size,
    step(input) {
      steps ??= read(input);
      return steps.next().value ?? "done";
    },
  };
}

export function decodeXzBlock(
  piece: PieceInput & { header: BlockHeader; options: SentOptions },
): Work<Output | undefined> {
  return decodeWhole(piece, (options) => new BlockCodec(piece.header, new Window(options)));
}

/** Walks the container, and passes over each body. */
class BlockScout extends XzCodec {
  readonly #onBlock: (header: SizedHeader) => void;

  constructor(onBlock: (header: SizedHeader) => void) {
    super({});
    this.#onBlock = onBlock;
  }

  protected override openBody(header: BlockHeader): BlockBody {
    if (!isSized(header) || !canHold(header.dataSize, header.size)) throw new Error("the block cannot be sent");
    const onBlock = this.#onBlock;
    return bodyOf(header, function* (input) {
      yield* skipTo(input, endOf(header));
      onBlock(header);
    });
  }
}

export class ThreadedXzCodec extends XzCodec {
  readonly pieces: Pieces<Output>;

  constructor(options: DecompressOptions, sharing: Sharing) {
    super(options);
    const sent = sendOptions(options);
    const pool = new Pool("decodeXzBlock", decodeXzBlock, { xz: xzKernel }, sharing.count);
    this.pieces = new Pieces(
      sharing,
      pool,
      (offer) =>
        new BlockScout((header) => {
          const start = startOf(header);
          const decode = (piece: PieceInput) => pool.run({ ...piece, header, options: sent });
          offer({
            key: start,
            start,
            end: endOf(header),
            maxSize: header.size,
            decode: header.size < MIN_BLOCK_SIZE ? undefined : decode,
          });
        }),
    );
  }

  /** Whether a stream that begins with these bytes, of `size` in all, has blocks that can be sent, and more than one. */
  static suits(head: Uint8Array, size = Infinity): boolean {
    const [STREAM_HEADER_SIZE, BOTH_SIZES] = [12, 0xc0];
    const [words, flags, ...number] = head.subarray(STREAM_HEADER_SIZE);
    const digits = number.slice(0, number.findIndex((byte) => byte < 0x80) + 1);
    const dataSize = digits.reduceRight((sum, byte) => 128 * sum + (byte & 0x7f), 0);
    return words > 0 && (flags & BOTH_SIZES) === BOTH_SIZES && dataSize < 0.9 * size;
  }

  get waiting(): Promise<void> | undefined {
    return this.pieces.waiting;
  }

  protected override openBody(header: BlockHeader): BlockBody {
    const ownBody = super.openBody(header);
    if (!isSized(header)) return ownBody;
    const { pieces } = this;
    return bodyOf(header, function* (input) {
      const block = yield* pieces.take(input.position);
      if (block) {
        yield* replay(block, {});
        yield* skipTo(input, endOf(header));
      } else {
        for (let step = ownBody.step(input); step !== "done"; step = ownBody.step(input)) yield step;
      }
    });
  }
}
