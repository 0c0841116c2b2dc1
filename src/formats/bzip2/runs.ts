import { EXPAND_SLACK, LINKS, SCRATCH } from "../../abi/bzip2.js";
import { MAX_STEP_SIZE, type Steps } from "../../codec/codec.js";
import type { Workspace } from "../../wasm/workspace.js";
import type { Bzip2Exports } from "./kernel.js";

/** The CRC and the length of a block's content. */
export interface BlockSummary {
  crc: number;
  size: number;
}

/** Five bytes can stand for 259. */
const MAX_EXPANSION = 52;

/**
 * An unsorted block, whose runs expand to as much as 46 MB. It lies where its links began, and a step of its output lies
 * behind it. Measuring keeps the first step, which is all or most of a usual block; the others are expanded again.
 */
export class Runs {
  readonly #workspace: Workspace<Bzip2Exports>;
  /** Where in the workspace the block ends and its output begins. */
  readonly #end: number;
  readonly #stepSize: number;
  /** Where in the workspace the bytes of the next step begin. */
  #next = LINKS;
  #firstSize = 0;

  constructor(workspace: Workspace<Bzip2Exports>, length: number) {
    this.#workspace = workspace;
    this.#end = LINKS + length;
    this.#stepSize = Math.min(MAX_EXPANSION * length, MAX_STEP_SIZE - EXPAND_SLACK);
    workspace.reserve(this.#end + this.#stepSize + EXPAND_SLACK, this.#end);
  }

  /** Goes through the whole block. Gives nothing if its last run lacks a length. */
  measure(): BlockSummary | undefined {
    const { exports } = this.#workspace.enter();
    const { start } = this.#workspace;
    const end = start + this.#end;
    let register = -1;
    let size = 0;
    for (let from = start + LINKS, to = end; from < end; to = SCRATCH) {
      const reached = exports.expand(from, end, to, to + this.#stepSize);
      if (reached === 0) return undefined;
      register = exports.updateCrc(register, to, reached);
      from = exports.expandedTo();
      size += reached - to;
      if (to === end) [this.#next, this.#firstSize] = [from - start, size];
    }
    return { crc: ~register >>> 0, size };
  }

  /** The steps of the output, once the block is measured. */
  *output(): Steps<void> {
    yield this.#view(this.#firstSize);
    while (this.#next < this.#end) {
      const { exports } = this.#workspace.enter();
      const { start } = this.#workspace;
      const end = start + this.#end;
      const reached = exports.expand(start + this.#next, end, end, end + this.#stepSize);
      this.#next = exports.expandedTo() - start;
      yield this.#view(reached - end);
    }
  }

  #view(size: number): Uint8Array {
    const start = this.#workspace.start + this.#end;
    return this.#workspace.enter().bytes.subarray(start, start + size);
  }
}
