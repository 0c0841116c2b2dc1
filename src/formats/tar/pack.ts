import { BLOCK_SIZE, SLASH } from "../../abi/tar.js";
import { asBytes, type Bytes, checkChoice, checkInteger } from "../../base/arguments.js";
import { NO_BYTES } from "../../base/bytes.js";
import { CodecError } from "../../base/errors.js";
import { takeView } from "../../codec/input.js";
import { ChunkFeed } from "../../stream/chunk-feed.js";
import type { Feed } from "../../stream/feed.js";
import type { ReaderOptions } from "../../stream/options.js";
import { newFeedOn, Reader, type Source } from "../../stream/reader.js";
import { chunkSourceOf } from "../../stream/sources/index.js";
import { ENTRY_TYPES, TarEntry, type TarEntryType } from "./entry.js";
import { encodeHeader, type HeaderFields, paddingFor } from "./header-writer.js";
import { decodeUtf8, encodeUtf8 } from "./names.js";

/** An entry for {@link packTar}. One that was read from another archive will do as it is. */
export interface PackEntry {
  /** Bytes are for a name that is not UTF-8. */
  path: string | Bytes;
  /** Default: `"directory"` if the path ends with a slash, and otherwise `"file"`. */
  type?: TarEntryType;
  /** A file's content. A string is written as UTF-8. */
  body?: Source | string;
  /** Another name for `body`, as `untar` gives it. */
  data?: Source | string;
  /** The content's length, which comes before it in the archive. Needed unless that is a string, bytes or a Blob. */
  size?: number;
  /** A link's target. */
  linkPath?: string | Bytes;
  /** Default: 0o755 for a directory, 0o777 for a symlink, and otherwise 0o644. */
  mode?: number;
  /** A Date, or milliseconds since 1970. Default: now, in whole seconds. */
  mtime?: Date | number;
  uid?: number;
  gid?: number;
  uname?: string;
  gname?: string;
  deviceMajor?: number;
  deviceMinor?: number;
  /** Further pax records, such as `SCHILY.xattr.NAME`. Those that the fields above stand for are left out. */
  pax?: Readonly<Record<string, string | Bytes>>;
}

/** The records that describe how an entry was stored, and would be wrong in another archive. */
const DERIVED_KEYWORD =
  /^(path|linkpath|size|mtime|[ug]id|[ug]name|hdrcharset|GNU\.sparse\..*|SCHILY\.dev(major|minor))$/;
const DEFAULT_MODES: Partial<Record<TarEntryType, number>> = { directory: 0o755, symlink: 0o777 };
/** The range of a Date. */
const MAX_TIME = 8.64e15;

const toBytes = (value: string | Bytes, name: string) =>
  typeof value === "string" ? encodeUtf8(value) : asBytes(value, name);

function toName(value: string | Bytes, name: string, isNeeded = false): Uint8Array {
  const bytes = toBytes(value, name);
  if (isNeeded && bytes.length === 0) throw new TypeError(`an entry's ${name} must not be empty`);
  if (bytes.includes(0)) throw new TypeError(`an entry's ${name} must not contain NUL`);
  return bytes;
}

function toRecords(pax: PackEntry["pax"] = {}): HeaderFields["pax"] {
  return Object.entries(pax)
    .filter(([keyword]) => !DERIVED_KEYWORD.test(keyword))
    .map(([keyword, value]) => {
      if (!/^[^=\0]+$/.test(keyword)) throw new TypeError(`${JSON.stringify(keyword)} cannot be a pax keyword`);
      return [keyword, toBytes(value, "a pax value")];
    });
}

/** What was read from an archive keeps the bytes and the precision that its plain fields drop. */
function losslessly(entry: TarEntry): PackEntry {
  const path = entry.path.includes("\ufffd") ? entry.rawPath : entry.path;
  const linkPath = entry.linkPath.includes("\ufffd") ? entry.rawLinkPath : entry.linkPath;
  return { ...entry, path, linkPath, mtime: entry.mtimeMs, pax: entry.rawPax, body: entry.body };
}

function toFields(entry: PackEntry, content: Feed): HeaderFields {
  const path = toName(entry.path, "path", true);
  const endsWithSlash = path.at(-1) === SLASH;
  const type = checkChoice(entry.type ?? (endsWithSlash ? "directory" : "file"), "type", ENTRY_TYPES);
  const knownSize = content.size && content.size - content.position;
  const size = type === "file" ? (entry.size ?? knownSize) : 0;
  const mtime = Number(entry.mtime ?? Math.floor(Date.now() / 1000) * 1000);
  const problem =
    (size === undefined && "needs a size, since its content is a stream") ||
    (type === "file" && endsWithSlash && "is a file, so its path must not end with a slash") ||
    (!(Math.abs(mtime) <= MAX_TIME) && "has an mtime that is not a valid time");
  if (problem) throw new TypeError(`"${decodeUtf8(path)}" ${problem}`);
  const isLink = type === "symlink" || type === "hardlink";
  return {
    type,
    path: type === "directory" && !endsWithSlash ? Uint8Array.of(...path, SLASH) : path,
    linkPath: isLink ? toName(entry.linkPath ?? "", "linkPath", true) : NO_BYTES,
    uname: toName(entry.uname ?? "", "uname"),
    gname: toName(entry.gname ?? "", "gname"),
    size: checkInteger(size, "size"),
    mode: checkInteger(entry.mode ?? DEFAULT_MODES[type] ?? 0o644, "mode") & 0o7777,
    mtime: mtime / 1000,
    uid: checkInteger(entry.uid ?? 0, "uid"),
    gid: checkInteger(entry.gid ?? 0, "gid"),
    deviceMajor: checkInteger(entry.deviceMajor ?? 0, "deviceMajor"),
    deviceMinor: checkInteger(entry.deviceMinor ?? 0, "deviceMinor"),
    pax: toRecords(entry.pax),
  };
}

/** Borrowed chunks of `content`, which must be as long as the header has said. */
async function* checkedChunks(content: Feed, { path, size }: HeaderFields): AsyncGenerator<Uint8Array> {
  for (let length = 0; ; ) {
    await content.fill(1);
    const chunk = takeView(content);
    length += chunk.length;
    if (length > size || (chunk.length === 0 && length < size)) {
      const message = `"${decodeUtf8(path)}" has ${length > size ? "more" : "fewer"} than its stated ${size} bytes`;
      throw new CodecError(length > size ? "CORRUPT" : "TRUNCATED", `${message}; did it change?`, { format: "tar" });
    }
    if (chunk.length === 0) return;
    yield chunk;
  }
}

/**
 * A Reader of the tar archive of `entries`: ustar, with pax headers where that cannot hold a name, size or time. An
 * entry is taken, and its content read, only as the archive is read.
 *
 * @example
 * const archive = await packTar([{ path: "hello.txt", body: "Hello\n" }]).bytes();
 */
export function packTar(entries: Iterable<PackEntry> | AsyncIterable<PackEntry>, options: ReaderOptions = {}): Reader {
  if (!(Symbol.iterator in Object(entries) || Symbol.asyncIterator in Object(entries))) {
    throw new TypeError("entries must be iterable");
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const given of entries) {
      const entry = given instanceof TarEntry ? losslessly(given) : given;
      const source = entry.body ?? entry.data ?? NO_BYTES;
      if (source === NO_BYTES && entry.size) throw new TypeError(`"${entry.path}" has a size, but no body`);
      const content = newFeedOn(typeof source === "string" ? encodeUtf8(source) : source);
      archive.readFrom(content);
      const fields = toFields(entry, content);
      yield encodeHeader(fields);
      yield* checkedChunks(content, fields);
      await content.close();
      yield paddingFor(fields.size);
    }
    yield new Uint8Array(2 * BLOCK_SIZE);
  }
  const archive = new ChunkFeed(() => chunkSourceOf(chunks(), {}), { ...options, format: "tar" });
  return new Reader(archive);
}
