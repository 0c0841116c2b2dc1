import type { BigIntStats } from "node:fs";
import { NO_BYTES } from "../../base/bytes.js";
import type { TarEntryType } from "../../formats/tar/entry.js";
import { encodeHeader } from "../../formats/tar/header-writer.js";
import type { BytePath } from "../files/system.js";
import type { PackDirectoryOptions } from "./pack-options.js";

/** How the C library packs a device's two numbers into one. */
function splitDevice(device: bigint): [major: bigint, minor: bigint] {
  if (process.platform === "darwin") return [(device >> 24n) & 0xffn, device & 0xffffffn];
  return [((device >> 8n) & 0xfffn) | ((device >> 32n) & ~0xfffn), (device & 0xffn) | ((device >> 12n) & 0xffffff00n)];
}

function typeOf(stats: BigIntStats, linkPath: BytePath): TarEntryType {
  if (stats.isFile()) return linkPath ? "hardlink" : "file";
  if (stats.isDirectory()) return "directory";
  if (stats.isSymbolicLink()) return "symlink";
  if (stats.isFIFO()) return "fifo";
  return stats.isBlockDevice() ? "block-device" : "character-device";
}

/** Makes the tar headers of what is on a disk. */
export class HeaderMaker {
  readonly #hasOwners: boolean;
  /** In seconds. */
  readonly #fixedTime: number | undefined;

  constructor({ reproducible, mtime = reproducible ? 0 : undefined }: PackDirectoryOptions) {
    this.#hasOwners = !reproducible;
    this.#fixedTime = mtime === undefined ? undefined : Number(mtime) / 1000;
    if (mtime !== undefined && Number.isNaN(new Date(Number(mtime)).getTime())) {
      throw new TypeError("mtime is not a valid time");
    }
  }

  /** A file with a `linkPath` is a hard link. */
  make(name: BytePath, stats: BigIntStats, linkPath: BytePath): Uint8Array {
    const type = typeOf(stats, linkPath);
    const [deviceMajor, deviceMinor] = type.endsWith("device") ? splitDevice(stats.rdev).map(Number) : [0, 0];
    return encodeHeader({
      type,
      path: Buffer.from(type === "directory" ? `${name}/` : name, "latin1"),
      linkPath: linkPath ? Buffer.from(linkPath, "latin1") : NO_BYTES,
      uname: NO_BYTES,
      gname: NO_BYTES,
      size: type === "file" ? Number(stats.size) : 0,
      mode: Number(stats.mode) & 0o7777,
      mtime: this.#fixedTime ?? Math.floor(Number(stats.mtimeMs) / 1000),
      uid: this.#hasOwners ? Number(stats.uid) : 0,
      gid: this.#hasOwners ? Number(stats.gid) : 0,
      deviceMajor,
      deviceMinor,
      pax: [],
    });
  }
}
