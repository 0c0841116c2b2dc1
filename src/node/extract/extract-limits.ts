import { checkLimit } from "../../base/arguments.js";
import { GIB } from "../../base/bytes.js";
import { limitExceeded } from "../../base/errors.js";
import type { ExtractOptions } from "./extract-options.js";

const DEFAULTS = { maxPathDepth: 1024, maxEntries: 10_000_000, maxTotalSize: 1024 * GIB };

/** Counts what an extraction is about to make, and refuses it before any of it is written. */
export class ExtractLimits {
  readonly #limits = { ...DEFAULTS };
  #entries = 0;
  #totalSize = 0;

  constructor(options: ExtractOptions) {
    for (const option of Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[]) {
      this.#limits[option] = checkLimit(options[option], option, DEFAULTS[option]);
    }
  }

  /** Whether a limit on the whole archive has been passed, so that no later entry could be admitted. */
  get isExhausted(): boolean {
    return this.#entries > this.#limits.maxEntries || this.#totalSize > this.#limits.maxTotalSize;
  }

  /** Admits something of `size` bytes at `depth`, for the entry at `offset`. */
  admit(offset: number, depth: number, size: number): void {
    this.#check("maxPathDepth", "an entry's path", offset, depth);
    this.#check("maxEntries", "the archive", offset, ++this.#entries);
    this.#totalSize += size;
    this.#check("maxTotalSize", "the archive", offset, this.#totalSize);
  }

  #check(option: keyof typeof DEFAULTS, what: string, offset: number, required: number): void {
    const limit = this.#limits[option];
    if (required > limit) throw limitExceeded(what, { format: "tar", offset, option, limit, required });
  }
}
