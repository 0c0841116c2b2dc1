// The compressions that `create` and `compress` write. Their flags, help and file names all come from this table.
import type { Threads } from "../node/threads/threads.js";
import type { Reader } from "../stream/reader.js";
import { type Flags, UsageError } from "./arguments.js";

export interface CompressSettings {
  readonly level: number;
  readonly threads: Threads;
  /** The input's length, if it is known. */
  readonly size?: number;
  /** Whether the bytes must be the same on every machine, and with every version of Node. */
  readonly reproducible?: boolean;
}

export interface Compressor {
  /** Also its flag. */
  readonly name: string;
  readonly short?: string;
  /** How its files' names end, the usual way first. */
  readonly endings: readonly string[];
  readonly levels: { readonly min: number; readonly max: number; readonly usual: number };
  /** Its code is loaded only now. */
  open(input: Reader, settings: CompressSettings): Promise<Reader>;
}

/** The default of `compress` comes first. */
export const COMPRESSORS: readonly Compressor[] = [
  {
    name: "zstd",
    endings: [".zst", ".zstd", ".tzst", ".tzstd"],
    levels: { min: 1, max: 9, usual: 3 },
    async open(input, { level, size, threads }) {
      return (await import("../node/threads/zstd-writing.js")).zstdInPieces(input, level, size, threads);
    },
  },
  {
    name: "gzip",
    short: "z",
    endings: [".gz", ".gzip", ".tgz"],
    levels: { min: 0, max: 9, usual: 6 },
    async open(input, { level, reproducible, threads: { count } }) {
      // What node:zlib writes depends on its version and on the processor.
      if (reproducible) return new (await import("../formats/gzip/compress.js")).CompressReader(input, { level });
      // The pool has four threads, unless this is set before its first use.
      if (count > 4) process.env.UV_THREADPOOL_SIZE ??= String(count);
      return (await import("../node/pack/gzip-blocks.js")).gzipInBlocks(input, level, count);
    },
  },
];

/** A file of such a name must not be given other content than it promises. */
const OTHER_ENDING =
  /\.(t?xz|t?bz[23]?|tb2|tz2|t?lz4?|lzma|lzo|tzo|lzfse|lrz|grz|br|z|ta?z|zz|sz|s2|zipx?|7z|rar|lzh|cab|zpaq)$/i;

/** The compressor that the flags or the output's name ask for, if any does. */
export function chooseCompressor(flags: Flags, output = ""): Compressor | undefined {
  const other = OTHER_ENDING.exec(output)?.[0];
  if (other) {
    const endings = COMPRESSORS.map(({ endings }) => endings[0]).join(" or ");
    throw new UsageError(`${other} files are not written; for compression, end the name with ${endings}`);
  }
  const [flagged, second] = COMPRESSORS.filter(({ name }) => flags.has(name));
  if (second) throw new UsageError(`--${flagged.name} and --${second.name} exclude each other`);
  const named = COMPRESSORS.find(({ endings }) => endings.some((ending) => output.toLowerCase().endsWith(ending)));
  if (flagged && named && flagged !== named) {
    throw new UsageError(`--${flagged.name} is given, but "${output}" is the name of a ${named.name} file`);
  }
  return flagged ?? named;
}

export function levelFor({ name, levels: { min, max, usual } }: Compressor, flags: Flags): number {
  const text = flags.text("level") ?? String(usual);
  const level = /^\d+$/.test(text) ? Number(text) : Number.NaN;
  if (level >= min && level <= max) return level;
  throw new UsageError(`--level takes ${min} to ${max} for ${name}, not "${text}"`);
}
