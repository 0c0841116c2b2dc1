import { COPY_SLACK } from "../../../abi/layout.js";
import { MAX_BLOCK_SIZE } from "../../../abi/zstd.js";
import { STATE_SIZE } from "../../../abi/zstd-encoder.js";
import type { Workspace } from "../../../wasm/workspace.js";
import type { ZstdEncoderExports } from "./kernel.js";
import type { Settings } from "./levels.js";

/** Around a block, there is room for its header, the frame's, and the checksum. */
const FRAMING_ROOM = 64;
/** How much input is taken between two slides of the window, each of which copies the window. */
const SLIDE_DISTANCE = 4194304;
/** The room for input of unknown size, until it proves longer. */
const FIRST_CAPACITY = 262144;

/**
 * Turns bytes into blocks, and keeps their history. Its workspace holds the hash tables, a block of output, and the
 * input: a window of history, and then the bytes that wait for their block.
 */
export class BlockWriter {
  /** How many bytes wait for their block. */
  waiting = 0;
  readonly #workspace: Workspace<ZstdEncoderExports>;
  readonly #windowSize: number;
  readonly #outputOffset: number;
  readonly #inputOffset: number;
  readonly #maxCapacity: number;
  #capacity: number;
  /** How many bytes of input it holds. */
  #length = 0;

  /** It will be given at most `size` bytes, and `begin` will be given `settings` or smaller ones. */
  constructor(workspace: Workspace<ZstdEncoderExports>, settings: Settings, size = Infinity) {
    this.#workspace = workspace;
    this.#windowSize = 1 << settings.windowLog;
    this.#outputOffset = settings.tableSize + settings.longTableSize;
    this.#inputOffset = this.#outputOffset + Math.min(size, MAX_BLOCK_SIZE) + FRAMING_ROOM;
    this.#maxCapacity = Math.min(size, this.#windowSize + Math.min(SLIDE_DISTANCE, 4 * this.#windowSize));
    this.#capacity = size === Infinity ? FIRST_CAPACITY : this.#maxCapacity;
  }

  /** A workspace may have to move when it grows, and the pages that it leaves stay. */
  get workingMemory(): number {
    return 2 * (STATE_SIZE + this.#inputOffset + COPY_SLACK) + FIRST_CAPACITY + this.#maxCapacity;
  }

  /** The address of the room for output. It changes with `add`. */
  get output(): number {
    return this.#workspace.start + this.#outputOffset;
  }

  /** The address of the bytes that wait. It changes with `add`. */
  get next(): number {
    return this.#first + this.#length - this.waiting;
  }

  get #first(): number {
    return this.#workspace.start + this.#inputOffset;
  }

  /** Takes bytes, which with those that wait must fit in a block, or be history that fits in the window. */
  add(bytes: Uint8Array): void {
    if (this.#length + bytes.length > this.#maxCapacity) this.#slide();
    const length = this.#length + bytes.length;
    if (length > this.#capacity) this.#capacity = this.#maxCapacity;
    const arena = this.#workspace.reserve(
      this.#inputOffset + this.#capacity + COPY_SLACK,
      this.#inputOffset + this.#length,
    );
    arena.bytes.set(bytes, this.#first + this.#length);
    this.#length = length;
    this.waiting += bytes.length;
  }

  /** Comes after the first `add` and before the first block. The first `historyLength` bytes get no block. */
  begin({ finder, tableSize, longTableSize, hashedBytes, attempts, patience }: Settings, historyLength = 0): void {
    const { exports } = this.#workspace.enter();
    exports.begin(
      this.#workspace.start,
      finder,
      this.#windowSize,
      tableSize,
      longTableSize,
      hashedBytes,
      attempts,
      patience,
    );
    if (historyLength > 0) exports.addHistory(this.#workspace.start, this.#first, historyLength);
    this.waiting -= historyLength;
  }

  /** Writes the bytes that wait as a block at `address`, in the room for output. Gives the address after it. */
  write(address: number, isLast: boolean): number {
    const size = this.#workspace
      .enter()
      .exports.writeBlock(this.#workspace.start, this.#first, this.next, this.waiting, address, isLast);
    this.waiting = 0;
    return address + size;
  }

  #slide(): void {
    const kept = this.#windowSize + this.waiting;
    const end = this.#first + this.#length;
    this.#workspace.enter().bytes.copyWithin(this.#first, end - kept, end);
    this.#length = kept;
  }
}
