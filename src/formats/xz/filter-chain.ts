import { FilterId, STEP_SIZE } from "../../abi/xz.js";
import { KIB, NO_BYTES } from "../../base/bytes.js";
import { LITERAL_CODERS_SIZE } from "./lzma2.js";
import type { Filter } from "./options.js";
import type { Window } from "./window.js";

/** In front of the data there is room for the delta filter's history and the bytes that each filter held back. */
const DATA_START = LITERAL_CODERS_SIZE + KIB / 2;
/** Behind a step there is room for its last match, and for reading a vector too far. */
const BUFFER_END = DATA_START + STEP_SIZE + KIB / 2;

/** Undoes a block's filters. The window must stay as it is, so they work on a copy, in front of it in the workspace. */
export class FilterChain {
  /** How much of the workspace it and LZMA2 take. */
  readonly ringStart: number;
  readonly #window: Window;
  /** Each holds back what may be the start of an instruction. */
  readonly #links: (Filter & { held: Uint8Array })[];

  constructor(window: Window, filters: readonly Filter[]) {
    this.#window = window;
    this.#links = filters.map((filter) => ({ ...filter, held: NO_BYTES })).reverse();
    this.ringStart = filters.length > 0 ? BUFFER_END : LITERAL_CODERS_SIZE;
  }

  /** Gives the content for a step of LZMA2's output. After the last, the bytes that were held back stay as they are. */
  run(data: Uint8Array, isLast: boolean): Uint8Array {
    if (this.#links.length === 0) return data;
    const { workspace } = this.#window;
    const { bytes, exports } = workspace.enter();
    let start = workspace.start + DATA_START;
    let end = start + data.length;
    bytes.set(data, start);
    this.#links.forEach((link, index) => {
      start -= link.held.length;
      bytes.set(link.held, start);
      const finished = exports.unfilter(index, link.id, link.parameter, start, end);
      if (link.id !== FilterId.Delta) link.parameter += finished;
      link.held = bytes.slice(start + finished, end);
      if (!isLast) end = start + finished;
    });
    return bytes.subarray(start, end);
  }
}
