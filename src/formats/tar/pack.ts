import { BLOCK_SIZE } from "../../abi/tar.js";
import { andThen, asBytes, isBytes, isPromise, type MaybePromise } from "../../base/arguments.js";
import { KIB, NO_BYTES } from "../../base/bytes.js";
import { CodecError } from "../../base/errors.js";
import { takeView } from "../../codec/input.js";
import { ChunkFeed } from "../../stream/chunk-feed.js";
import { Feed } from "../../stream/feed.js";
import type { ReaderOptions } from "../../stream/options.js";
import { newFeedOn, Reader, type Source } from "../../stream/reader.js";
import { chunkSourceOf } from "../../stream/sources/index.js";
import { ArchiveEntry } from "../archive-entry.js";
import { type HeaderFields, paddingOf, writeHeader } from "./header-writer.js";
import { decodeText, encodeUtf8 } from "./names.js";
import { PackBuffer } from "./pack-buffer.js";
import { copiedFieldsOf, fieldsOf, type PackEntry } from "./pack-entry.js";

export type { PackEntry };

type Entries = Iterable<PackEntry> | AsyncIterable<PackEntry>;

/** Content in longer pieces than this is passed on as it is. Shorter ones cost less to copy than to write singly. */
const MAX_COPIED_SIZE = 64 * KIB;
/** Enough turns of the microtask queue for a few nested async generators, and far too few for any I/O. */
const PATIENCE = 32;

/** Whether `promise` waits for more than other promises. */
async function isSlow(promise: Promise<unknown>): Promise<boolean> {
  let isPending = true;
  const settled = () => {
    isPending = false;
  };
  promise.then(settled, settled);
  for (let turn = 0; isPending && turn < PATIENCE; turn++) await undefined;
  return isPending;
}

function wrongLength({ path, size }: HeaderFields, length: number): CodecError {
  const message = `"${decodeText(path)}" has ${length > size ? "more" : "fewer"} than its stated ${size} bytes`;
  return new CodecError(length > size ? "CORRUPT" : "TRUNCATED", `${message}; did it change?`, { format: "tar" });
}

function contentOf(entry: PackEntry): Uint8Array | Feed {
  const source: Source | string | undefined = entry.body ?? entry.data;
  if (typeof source === "string") return encodeUtf8(source);
  if (isBytes(source)) return asBytes(source, "body");
  if (source != null) return newFeedOn(source);
  if (entry.size) throw new TypeError(`"${entry.path}" has a size, but no body`);
  return NO_BYTES;
}

const headerOf = (entry: PackEntry, contentSize: number | undefined) =>
  entry instanceof ArchiveEntry ? copiedFieldsOf(entry) : fieldsOf(entry, contentSize);

/** Packs an entry whose content is a stream. `readFrom` hands that over to the archive's Feed. */
async function* streamEntry(entry: PackEntry, content: Feed, output: PackBuffer, readFrom: (content: Feed) => void) {
  // That Feed fails as soon as its parent does, so the handing over waits until all before it has been delivered.
  let isHandedOver = false;
  try {
    const fields = headerOf(entry, content.size && content.size - content.position);
    writeHeader(output, fields);
    for (let length = 0; ; ) {
      if (output.isDue) yield output.flush();
      const pending = content.fill(1);
      const mustFlush = pending ? await isSlow(pending) : content.available > MAX_COPIED_SIZE;
      if (mustFlush) {
        yield output.flush();
        isHandedOver = true;
        readFrom(content);
      }
      if (pending) await pending;
      if (pending || content.stopped) continue;
      const chunk = takeView(content);
      length += chunk.length;
      if (length > fields.size || (chunk.length === 0 && length < fields.size)) throw wrongLength(fields, length);
      if (chunk.length === 0) break;
      if (mustFlush) yield chunk;
      else output.append(chunk);
    }
    isHandedOver = false;
    output.appendZeros(paddingOf(fields.size));
  } finally {
    if (!isHandedOver) await content.close();
  }
}

/** Not `null`, which as an entry must be an error and not the archive's end. */
const END = /* @__PURE__ */ Symbol();

type Next = PackEntry | typeof END;
type EntryIterator = Iterator<MaybePromise<PackEntry>> | AsyncIterator<PackEntry>;

function iteratorOf(entries: Partial<Iterable<PackEntry> & AsyncIterable<PackEntry>>): EntryIterator {
  return entries[Symbol.asyncIterator]?.() ?? (entries as Iterable<PackEntry>)[Symbol.iterator]();
}

/** The next entry, or `END` after the last. As with `for await`, a plain iterator may give promises. */
function nextOf(iterator: EntryIterator): MaybePromise<Next> {
  return andThen<IteratorResult<MaybePromise<PackEntry>>, Next>(iterator.next(), ({ done, value }) =>
    done ? END : value,
  );
}

/** Closes an iterator that is busy with an entry, and that entry's content. It may never come, so nobody waits. */
function abandon(iterator: EntryIterator, coming: Promise<Next>): void {
  const closeContent = (entry: Next) => {
    const content = entry !== END && contentOf(entry);
    return content instanceof Feed ? content.close() : undefined;
  };
  void Promise.allSettled([coming.then(closeContent), iterator.return?.()]);
}

/** The archive as borrowed chunks. Whatever is ready goes out before any wait, and before any error. */
async function* chunksOf(entries: Entries, readFrom: (content: Feed) => void): AsyncGenerator<Uint8Array> {
  const output = new PackBuffer();
  const iterator = iteratorOf(entries);
  let entry: MaybePromise<Next> | undefined;
  try {
    for (;;) {
      entry = nextOf(iterator);
      if (isPromise(entry)) {
        if (await isSlow(entry)) yield output.flush();
        entry = await entry;
      }
      if (entry === END) break;
      const content = contentOf(entry);
      if (content instanceof Feed) {
        yield* streamEntry(entry, content, output, readFrom);
      } else {
        const fields = headerOf(entry, content.length);
        if (content.length !== fields.size) throw wrongLength(fields, content.length);
        writeHeader(output, fields);
        if (content.length > MAX_COPIED_SIZE) yield* [output.flush(), content];
        else output.append(content);
        output.appendZeros(paddingOf(fields.size));
      }
      if (output.isDue) yield output.flush();
    }
    output.appendZeros(2 * BLOCK_SIZE);
    yield output.flush();
  } catch (error) {
    yield output.flush();
    throw error;
  } finally {
    if (isPromise(entry)) abandon(iterator, entry as Promise<Next>);
    else if (entry !== END) await iterator.return?.();
  }
}

/**
 * A Reader of the tar archive of `entries`: ustar, with pax headers where that cannot hold a name, size or time. An
 * entry is taken, and its content read, only as the archive is read.
 *
 * @example
 * const archive = await packTar([{ path: "hello.txt", body: "Hello\n" }]).bytes();
 */
export function packTar(entries: Entries, options: ReaderOptions = {}): Reader {
  if (!(Symbol.iterator in Object(entries) || Symbol.asyncIterator in Object(entries))) {
    throw new TypeError("entries must be iterable");
  }
  const open = () =>
    chunkSourceOf(
      chunksOf(entries, (content) => archive.readFrom(content)),
      {},
    );
  const archive: ChunkFeed = new ChunkFeed(open, { ...options, format: "tar" });
  return new Reader(archive);
}
