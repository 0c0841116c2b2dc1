import { COPY_SLACK, STATE } from "../../abi/layout.js";
import { BLOCK, type Fault, MAX_BLOCK_SIZE } from "../../abi/zstd.js";
import type { Arena } from "../../wasm/arena.js";
import type { Workspace } from "../../wasm/workspace.js";
import type { ZstdDictionary } from "./dictionary.js";
import type { ZstdFrameHeader } from "./frame-header.js";
import type { ZstdExports } from "./kernel.js";

/** The most memory that a window of this size takes. */
export function ringSize(windowSize: number): number {
  // A lap ends when a block may not fit, so it is at least a window and a block long: the block that is being written
  // then never reaches the part of the last lap that is still in the window.
  return windowSize + 2 * (Math.min(windowSize, MAX_BLOCK_SIZE) + COPY_SLACK);
}

/**
 * A stream's history, and the making of blocks into it. The workspace holds the dictionary's content and then a ring,
 * which grows with the output, not with what the header claims, and wraps only between blocks.
 */
export class Window {
  /** The length of the frame's output so far. */
  produced = 0;
  readonly #workspace: Workspace<ZstdExports>;
  readonly #dictionary: ZstdDictionary | undefined;
  readonly #ringStart: number;
  #hasDictionaryContent = false;
  #frame!: ZstdFrameHeader;
  /** Where in the ring the next output goes. */
  #cursor = 0;
  /** Where in the ring the last lap ended; 0 in the first. */
  #lapEnd = 0;

  constructor(workspace: Workspace<ZstdExports>, dictionary: ZstdDictionary | undefined) {
    this.#workspace = workspace;
    this.#dictionary = dictionary;
    this.#ringStart = dictionary?.content.length ?? 0;
  }

  /** The most output that the next block may have. */
  get maxBlockLength(): number {
    const { windowSize, contentSize = Infinity } = this.#frame;
    return Math.min(MAX_BLOCK_SIZE, windowSize, contentSize - this.produced);
  }

  startFrame(frame: ZstdFrameHeader): void {
    this.#frame = frame;
    this.produced = this.#cursor = this.#lapEnd = 0;
    const { bytes, exports } = this.#makeRoom(this.maxBlockLength);
    const dictionary = this.#dictionary;
    if (dictionary && !this.#hasDictionaryContent) bytes.set(dictionary.content, this.#workspace.start);
    this.#hasDictionaryContent = true;
    if (dictionary?.state) bytes.set(dictionary.state, STATE);
    else exports.resetTables();
    exports.resetChecksum();
  }

  /** Adds a raw block, or a piece of one. Like the two below, it gives a view of the new output. */
  addRaw(piece: Uint8Array): Uint8Array {
    const arena = this.#makeRoom(piece.length);
    arena.bytes.set(piece, this.#output);
    return this.#commit(arena, piece.length);
  }

  addRun(byte: number, length: number): Uint8Array {
    const arena = this.#makeRoom(length);
    arena.bytes.fill(byte, this.#output, this.#output + length);
    return this.#commit(arena, length);
  }

  addCompressed(block: Uint8Array): Uint8Array | Fault {
    const { maxBlockLength } = this;
    const arena = this.#makeRoom(maxBlockLength);
    this.#setHistory(arena.exports);
    arena.bytes.set(block, BLOCK);
    const length = arena.exports.decodeBlock(block.length, this.#output, maxBlockLength);
    return length < 0 ? -length : this.#commit(arena, length);
  }

  checksum(): number {
    return this.#workspace.enter().exports.finishChecksum() >>> 0;
  }

  get #output(): number {
    return this.#workspace.start + this.#ringStart + this.#cursor;
  }

  #makeRoom(length: number): Arena<ZstdExports> {
    const { windowSize, contentSize = Infinity } = this.#frame;
    const fullSize = Math.min(ringSize(windowSize), contentSize + COPY_SLACK);
    const needed = this.#cursor + length + COPY_SLACK;
    const size = this.#workspace.size - this.#ringStart;
    if (needed > fullSize) {
      this.#lapEnd = this.#cursor;
      this.#cursor = 0;
    } else if (needed > size) {
      const grownSize = Math.min(Math.max(needed, 2 * size), fullSize);
      return this.#workspace.reserve(this.#ringStart + grownSize, this.#workspace.size);
    }
    return this.#workspace.enter();
  }

  /** A block may reach one window back from its start, and into the dictionary until the first window is full (5). */
  #setHistory(kernel: ZstdExports): void {
    const { windowSize } = this.#frame;
    const ring = this.#workspace.start + this.#ringStart;
    if (this.#cursor > windowSize) kernel.setHistory(this.#output - windowSize, 0, 0);
    else if (this.#lapEnd > 0) kernel.setHistory(ring, ring + this.#lapEnd, windowSize - this.#cursor);
    else kernel.setHistory(this.#workspace.start, 0, 0);
  }

  #commit(arena: Arena<ZstdExports>, length: number): Uint8Array {
    const start = this.#output;
    if (this.#frame.hasChecksum) arena.exports.updateChecksum(start, length);
    this.#cursor += length;
    this.produced += length;
    return arena.bytes.subarray(start, start + length);
  }
}
