// A zip's entries side by side. Runs of them are decoded and verified on several threads, ahead of the walk. An entry without a
// good result is read in the usual way, so every error is the usual one.
import { COMPRESSIONS, type DecompressOptions } from "../../../archive/formats.js";
import { allMethods } from "../../../archive/zip-methods.js";
import type { ZipAhead } from "../../../archive/zip-walk.js";
import { andThen, isPromise, type MaybePromise } from "../../../base/arguments.js";
import { MIB, NO_BYTES } from "../../../base/bytes.js";
import type { Work } from "../../../base/work.js";
import { MAX_STEP_SIZE } from "../../../codec/codec.js";
import { takeView } from "../../../codec/input.js";
import type { ZipArchive } from "../../../formats/zip/archive.js";
import { CentralHeader } from "../../../formats/zip/central-header.js";
import type { DirectoryPart, ZipFields } from "../../../formats/zip/directory.js";
import { EntryCodec } from "../../../formats/zip/entry-codec.js";
import { Method } from "../../../formats/zip/methods.js";
import { WholeEntryDecoder } from "../../../formats/zip/whole-entry.js";
import { ChunkFeed } from "../../../stream/chunk-feed.js";
import type { Feed } from "../../../stream/feed.js";
import { canHold, costOf, memoryBudget } from "../budget.js";
import { PieceBuffers } from "../piece-buffers.js";
import type { Output } from "../workers/crossing.js";
import { Pool } from "../workers/pool.js";
import { type PieceInput, PieceOutput, runPiece } from "./piece-task.js";

/** Small entries are sent together, until their bytes in and out reach this. */
const RUN_SIZE = 4 * MIB;

/** `ends` says where each entry's content ends in the output, up to the first that is not good. */
type Decoded = Output & { ends: number[] };

interface Run {
  /** The indexes of its first entry, and of the one after its last. */
  readonly first: number;
  readonly end: number;
  readonly cost: number;
  result: MaybePromise<Decoded | undefined>;
}

export function* decodeZipEntries(
  piece: PieceInput & DirectoryPart & Pick<DecompressOptions, "maxWindowSize">,
): Work<Decoded> {
  const { headers, prefixSize, limits, bytes, offset } = piece;
  const methods = allMethods(piece);
  const output = new PieceOutput(piece);
  const decoder = new WholeEntryDecoder();
  const ends: number[] = [];
  try {
    for (let start = 0; ends.length < limits.length; ends.push(output.length)) {
      const header = new CentralHeader(headers, start, prefixSize);
      const limit = limits[ends.length];
      const stored = bytes.subarray(header.offset - offset, limit - offset);
      const content = decoder.decode(header, stored, 0, stored.length);
      // The path is only for errors, which stay here.
      const entry = { header, limit, offset: header.offset, path: { text: "" } } as ZipFields;
      if (content) yield output.append(content);
      else yield* runPiece(new EntryCodec(entry, methods), stored, 0, output);
      start = header.end;
    }
  } catch {
    // The walk meets the fault again, and reports it.
  } finally {
    decoder.close();
  }
  return { ...output.finish(), ends };
}

export class ThreadedZipEntries implements ZipAhead {
  readonly #archive: ZipArchive;
  readonly #options: DecompressOptions & { signal?: AbortSignal };
  readonly #pool: Pool<"decodeZipEntries">;
  readonly #runs: Run[] = [];
  readonly #buffers = new PieceBuffers();
  #nextIndex = 0;

  constructor(archive: ZipArchive, options: DecompressOptions, count: number) {
    this.#archive = archive;
    this.#options = options;
    const kernels = Object.assign({}, ...COMPRESSIONS.map(({ kernels }) => kernels));
    this.#pool = new Pool("decodeZipEntries", decodeZipEntries, kernels, count);
  }

  fieldsOf(index: number): ZipFields {
    return this.#archive.directory.fields(index);
  }

  bodyOf(entry: ZipFields): Feed {
    let rest: Uint8Array | undefined;
    let own: Feed | undefined;
    const begin = (content: Uint8Array | undefined) => {
      rest = content;
      if (!content) {
        own = this.#archive.body(entry);
        feed.readFrom(own);
      }
      return NO_BYTES;
    };
    const pull = (): MaybePromise<Uint8Array | null> => {
      if (own) return own.fill(1)?.then(() => NO_BYTES) ?? (own.available > 0 ? takeView(own) : null);
      if (!rest) return andThen(this.#contentOf(entry.index), begin);
      const chunk = rest.subarray(0, MAX_STEP_SIZE);
      rest = rest.subarray(chunk.length);
      return chunk.length > 0 ? chunk : null;
    };
    const options = { ...this.#archive.bodyOptions, signal: this.#options.signal };
    const feed: ChunkFeed = new ChunkFeed(() => ({ pull, size: entry.size, decoded: true }), options);
    return feed.keepPace();
  }

  contentInHand({ index }: ZipFields): Uint8Array | undefined {
    const content = this.#contentOf(index);
    return isPromise(content) ? undefined : content;
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  /** It is borrowed until the next call. */
  #contentOf(index: number): MaybePromise<Uint8Array | undefined> {
    if (index >= (this.#runs.at(0)?.end ?? 0)) this.#moveTo(index);
    const run = this.#runs.at(0);
    if (!run || run.first > index) return undefined;
    return andThen(run.result, (result) => {
      run.result = result;
      const end = result?.ends[index - run.first];
      return end === undefined ? undefined : result?.bytes.subarray(result.ends[index - run.first - 1] ?? 0, end);
    });
  }

  /** Drops the runs before `index`, and starts others. Only that makes room, so no run is measured again and again. */
  #moveTo(index: number): void {
    while (this.#runs[0]?.end <= index) {
      void andThen(this.#runs.shift()?.result, (done) => this.#buffers.giveBack(done?.bytes));
    }
    this.#nextIndex = Math.max(this.#nextIndex, index);
    while (this.#runs.length < this.#pool.capacity && this.#startRun());
  }

  /** Sends the next entries that lie together in the file, if the budget has room. Says whether it got any further. */
  #startRun(): boolean {
    const { directory } = this.#archive;
    const first = this.#nextIndex;
    if (first === directory.count) return false;
    const start = directory.header(first).offset;
    let [end, limit, maxSize] = [first, start, 0];
    for (; end < directory.count && limit - start + maxSize < RUN_SIZE; end++) {
      const header = directory.header(end);
      if (header.offset !== limit || !this.#isWorthSending(header)) break;
      limit = directory.limitOf(end, header);
      maxSize += header.size;
    }
    const cost = costOf(limit - start, maxSize);
    if (this.#runs.reduce((sum, run) => sum + run.cost, cost) > memoryBudget()) return false;
    this.#nextIndex = Math.max(end, first + 1);
    if (end === first) return true;
    const result = this.#send(directory.part(first, end), start, limit, maxSize);
    this.#runs.push({ first, end, cost, result: result.catch(() => undefined) });
    return true;
  }

  /** A large entry is held whole and copied. That does not pay only to take its CRC, nor if it is most of the work. */
  #isWorthSending({ method, size, compressedSize }: CentralHeader): boolean {
    const repays = size < RUN_SIZE || (method !== Method.Stored && 2 * compressedSize < this.#archive.size);
    return repays && canHold(compressedSize, size);
  }

  async #send(part: DirectoryPart, start: number, end: number, maxSize: number): Promise<Decoded | undefined> {
    const buffer = this.#buffers.take(end - start, maxSize);
    const stored = await this.#archive.file.readAt(start, end - start, buffer.bytes);
    if (stored.length < end - start) return undefined;
    if (stored.buffer !== buffer.bytes.buffer) buffer.bytes.set(stored);
    return this.#pool.run({ ...buffer, ...part, offset: start, maxWindowSize: this.#options.maxWindowSize });
  }
}
