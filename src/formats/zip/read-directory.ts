// From a file's end to its directory, with no I/O: `unzip` and `ZipReader` both drive it. It takes two reads, or one
// if the directory is small.
import { checkLimit } from "../../base/arguments.js";
import { MIB } from "../../base/bytes.js";
import { CodecError, corrupt, limitExceeded, type WarningOptions } from "../../base/errors.js";
import { trailingBytes } from "../../codec/trailing.js";
import { Directory } from "./directory.js";
import { type EndRecord, findEndRecord, missingDirectory, prefixSizeOf, TAIL_SIZE } from "./end-record.js";
import { END_SIZE, readU32, Signature, startsWithEntry } from "./layout.js";
import { ZipNames } from "./names.js";

/** The options of everything that reads zip. */
export interface ZipOptions extends WarningOptions {
  /** The code page of names that are not UTF-8, as `TextDecoder` knows it: `"gbk"`, say. Default: CP437. */
  encoding?: string;
  /** The largest central directory. Default: 256 MiB, which is over two million entries. */
  maxMetadataSize?: number;
}

const DEFAULT_MAX_DIRECTORY_SIZE = 256 * MIB;
/** The directory's bytes, and the tables that are made for its entries and their paths. */
const DIRECTORY_COPIES = 4;

/** Work that yields the ranges of the file that it needs, and is given their bytes to keep. */
export type Reading<Result> = Generator<[start: number, end: number], Result, Uint8Array>;

/** Making one checks the options. */
export class DirectoryReader {
  readonly workingMemory: number;
  readonly #maxSize: number;
  readonly #names: ZipNames;
  readonly #onWarning: ZipOptions["onWarning"];

  constructor({ encoding, maxMetadataSize, onWarning }: ZipOptions) {
    this.#maxSize = checkLimit(maxMetadataSize, "maxMetadataSize", DEFAULT_MAX_DIRECTORY_SIZE);
    this.#names = new ZipNames(encoding);
    this.#onWarning = onWarning;
    this.workingMemory = TAIL_SIZE + DIRECTORY_COPIES * this.#maxSize;
  }

  /** The directory of a file of `fileSize` bytes that begins with `head`. */
  *read(fileSize: number, head: Uint8Array): Reading<Directory> {
    const tailStart = Math.max(fileSize - TAIL_SIZE, 0);
    const tail = yield [tailStart, fileSize];
    function* bytesAt(start: number, size: number): Reading<Uint8Array> {
      return start < tailStart ? yield [start, start + size] : tail.subarray(start - tailStart).subarray(0, size);
    }

    const end = findEndRecord(tail, tailStart, head);
    this.#checkSize(end);
    // Bytes that the offsets leave out are taken for a prefix, unless the file begins with an entry. They may also
    // lie between the directory and the end record.
    const prefixSize = prefixSizeOf(end);
    const mayHavePrefix = prefixSize > 0 && (!startsWithEntry(head) || (yield* this.#isJoined(prefixSize, bytesAt)));
    for (const shift of mayHavePrefix ? [prefixSize, 0] : [0]) {
      const position = end.directoryOffset + shift;
      const bytes = yield* bytesAt(position, end.directorySize);
      if (bytes.length > 0 && readU32(bytes, 0) !== Signature.centralHeader) continue;
      const directory = new Directory(bytes, position, end, this.#names);
      const rest = tail.subarray(tail.length - end.trailingSize);
      if (rest.some((byte) => byte !== 0)) this.#onWarning?.(trailingBytes("zip", fileSize - rest.length));
      return directory;
    }
    throw prefixSize > 0 && !mayHavePrefix
      ? misplacedDirectory(end, fileSize)
      : corrupt("zip", end.position, "the directory is not where the end record says");
  }

  #checkSize({ directorySize: required, position: offset }: EndRecord): void {
    const limit = this.#maxSize;
    if (required <= limit) return;
    throw limitExceeded("the directory", { format: "zip", offset, option: "maxMetadataSize", limit, required });
  }

  /** Whether another archive ends at `offset`, as it does after `cat a.zip b.zip`. */
  *#isJoined(offset: number, bytesAt: (start: number, size: number) => Reading<Uint8Array>): Reading<boolean> {
    if (offset < END_SIZE || readU32(yield* bytesAt(offset - END_SIZE, 4), 0) !== Signature.end) return false;
    const message = "another zip archive comes before this one, and is not read";
    this.#onWarning?.({ code: "EARLIER_ARCHIVE", format: "zip", offset, message });
    return true;
  }
}

/** The file begins with an entry, but the offsets of its end record do not count from there. */
function misplacedDirectory(end: EndRecord, fileSize: number): CodecError {
  // The record is that of a zip which is stored in this one.
  if (end.isZip64 || end.position < 2 ** 32) return missingDirectory(fileSize);
  const message = "the archive is over 4 GiB but does not use Zip64, so its sizes and offsets are wrong";
  return new CodecError("UNSUPPORTED", message, { format: "zip", offset: end.position });
}
