import { STATE } from "../../abi/layout.js";
import { BLOCK, MAX_BLOCK_SIZE, STATE_SIZE } from "../../abi/zstd.js";
import { asBytes, type Bytes } from "../../base/arguments.js";
import { readLittleEndian } from "../../base/bytes.js";
import { corrupt } from "../../base/errors.js";
import { Workspace } from "../../wasm/workspace.js";
import { describeFault, zstdKernel } from "./kernel.js";

const DICTIONARY_MAGIC = 0xec30a437;
const HEADER_SIZE = 8;

/**
 * A dictionary that is copied and prepared once, for any number of streams: one that `zstd --train` made, or any other
 * bytes as raw content, such as the old file of `zstd --patch-from`.
 *
 * @example
 * const dictionary = new ZstdDictionary(await readFile("messages.dict"));
 * for (const message of messages) console.log(unzstd(message, { dictionary }));
 */
export class ZstdDictionary {
  /** The id by which frames name it; 0 for raw content. */
  readonly id: number = 0;
  /** @internal */
  readonly content: Uint8Array;
  /**
   * The kernel's state with the dictionary's tables built, which each frame starts from.
   * @internal
   */
  readonly state: Uint8Array | undefined;

  /** @throws CodecError `CORRUPT` if a trained dictionary's tables are invalid. */
  constructor(data: Bytes) {
    const bytes = asBytes(data, "dictionary");
    if (bytes.length < HEADER_SIZE || readLittleEndian(bytes, 0, 4) !== DICTIONARY_MAGIC) {
      this.content = bytes.slice();
      return;
    }
    const workspace = new Workspace(zstdKernel);
    workspace.scoped = true;
    try {
      const arena = workspace.enter();
      const staged = bytes.subarray(0, MAX_BLOCK_SIZE);
      // The state is copied out, and must not carry what another stream left there.
      arena.bytes.fill(0, STATE, STATE + STATE_SIZE).set(staged, BLOCK);
      const contentOffset = arena.exports.readDictionary(staged.length, bytes.length);
      if (contentOffset < 0) throw corrupt("zstd", 0, `in the dictionary, ${describeFault(-contentOffset)}`);
      this.id = readLittleEndian(bytes, 4, 4);
      this.content = bytes.slice(contentOffset);
      this.state = arena.bytes.slice(STATE, STATE + STATE_SIZE);
    } finally {
      workspace.release();
    }
  }
}
