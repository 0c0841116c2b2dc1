import { checkLimit } from "../../base/arguments.js";
import { GIB } from "../../base/bytes.js";
import { limitExceeded } from "../../base/errors.js";
import type { ExtractOptions } from "./extract-options.js";
import type { Report } from "./report.js";

const DEFAULTS = { maxPathDepth: 1024, maxEntries: 10_000_000, maxTotalSize: 1024 * GIB };

/** Counts what an extraction is about to make, and refuses it before any of it is written. */
export class ExtractLimits {
  readonly #limits = { ...DEFAULTS };
  readonly #report: Report;
  #entries = 0;
  #totalSize = 0;

  constructor(options: ExtractOptions, report: Report) {
    this.#report = report;
    for (const option of Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[]) {
      this.#limits[option] = checkLimit(options[option], option, DEFAULTS[option]);
    }
  }

  /** Whether a limit on the whole archive has been passed, so that no later entry could be admitted. */
  get isExhausted(): boolean {
    return this.#entries > this.#limits.maxEntries || this.#totalSize > this.#limits.maxTotalSize;
  }

  /** Admits something of `size` bytes at `depth`, for the entry that is being worked on. */
  admit(depth: number, size: number): void {
    this.#check("maxPathDepth", "an entry's path", depth);
    this.#check("maxEntries", "the archive", ++this.#entries);
    this.#totalSize += size;
    this.#check("maxTotalSize", "the archive", this.#totalSize);
  }

  #check(option: keyof typeof DEFAULTS, what: string, required: number): void {
    const limit = this.#limits[option];
    const { format, entry } = this.#report;
    if (required > limit) throw limitExceeded(what, { format, offset: entry.offset, option, limit, required });
  }
}
