// Writes ustar headers, with a pax header in front for what ustar cannot hold (POSIX pax).
import * as Ustar from "../../abi/tar.js";
import { concat, NO_BYTES } from "../../base/bytes.js";
import { ENTRY_TYPES, type TarEntryType } from "./entry.js";
import { decodeUtf8, encodeUtf8 } from "./names.js";

export interface HeaderFields {
  type: TarEntryType;
  path: Uint8Array;
  linkPath: Uint8Array;
  uname: Uint8Array;
  gname: Uint8Array;
  size: number;
  mode: number;
  /** In seconds. */
  mtime: number;
  uid: number;
  gid: number;
  deviceMajor: number;
  deviceMinor: number;
  /** Further pax records. */
  pax: [keyword: string, value: Uint8Array][];
}

/** The zeros that fill the last block of `size` bytes of data. */
export function paddingFor(size: number): Uint8Array {
  return new Uint8Array((Ustar.BLOCK_SIZE - (size % Ustar.BLOCK_SIZE)) % Ustar.BLOCK_SIZE);
}

const isUtf8 = (bytes: Uint8Array) => !decodeUtf8(bytes).includes("\ufffd");

/** A block being filled in, and the pax records for what does not fit into it. */
class Block {
  readonly records: HeaderFields["pax"] = [];
  readonly #bytes = new Uint8Array(Ustar.BLOCK_SIZE);

  constructor(flag: string) {
    this.#ascii(Ustar.TYPE_FLAG, flag);
    this.#ascii(Ustar.MAGIC, "ustar\x0000");
  }

  /** A field that overflows holds the nearest value that it can, for readers that do not know pax. */
  number(start: number, end: number, value: number, keyword?: string): void {
    const digits = end - start - 1;
    const held = Math.min(Math.max(Math.floor(value), 0), 8 ** digits - 1);
    this.#ascii(start, held.toString(8).padStart(digits, "0"));
    if (held !== value && keyword) this.records.push([keyword, encodeUtf8(value.toFixed(6).replace(/\.?0+$/, ""))]);
  }

  /** A name that fits goes in as its bytes, as with GNU tar. In a pax record, bsdtar refuses it outside a UTF-8 locale. */
  text(start: number, end: number, value: Uint8Array, keyword: string): void {
    this.#bytes.set(value.subarray(0, end - start), start);
    if (value.length > end - start) this.records.push([keyword, value]);
  }

  /** A long path is cut at a slash into prefix and name, if there is one in the right place. */
  path(path: Uint8Array): void {
    const slash = path.length > Ustar.MODE ? path.indexOf(Ustar.SLASH, Math.max(path.length - Ustar.MODE - 1, 1)) : -1;
    const fits = slash > 0 && slash <= Ustar.PREFIX_END - Ustar.PREFIX && slash < path.length - 1;
    if (fits) this.#bytes.set(path.subarray(0, slash), Ustar.PREFIX);
    this.text(Ustar.NAME, Ustar.MODE, fits ? path.subarray(slash + 1) : path, "path");
  }

  finish(): Uint8Array {
    this.#ascii(Ustar.CHECKSUM, " ".repeat(8));
    const sum = this.#bytes.reduce((total, byte) => total + byte, 0);
    this.#ascii(Ustar.CHECKSUM, `${sum.toString(8).padStart(6, "0")}\0`);
    return this.#bytes;
  }

  #ascii(start: number, text: string): void {
    for (let index = 0; index < text.length; index++) this.#bytes[start + index] = text.charCodeAt(index);
  }
}

function fillBlock(flag: string, fields: HeaderFields): Block {
  const block = new Block(flag);
  block.path(fields.path);
  block.text(Ustar.LINK_NAME, Ustar.MAGIC, fields.linkPath, "linkpath");
  // These two must end with a NUL.
  block.text(Ustar.USER_NAME, Ustar.GROUP_NAME - 1, fields.uname, "uname");
  block.text(Ustar.GROUP_NAME, Ustar.DEVICE_MAJOR - 1, fields.gname, "gname");
  if (block.records.some(([, name]) => !isUtf8(name))) block.records.unshift(["hdrcharset", encodeUtf8("BINARY")]);
  block.number(Ustar.MODE, Ustar.UID, fields.mode);
  block.number(Ustar.UID, Ustar.GID, fields.uid, "uid");
  block.number(Ustar.GID, Ustar.SIZE, fields.gid, "gid");
  block.number(Ustar.SIZE, Ustar.MTIME, fields.size, "size");
  block.number(Ustar.MTIME, Ustar.CHECKSUM, fields.mtime, "mtime");
  block.number(Ustar.DEVICE_MAJOR, Ustar.DEVICE_MINOR, fields.deviceMajor, "SCHILY.devmajor");
  block.number(Ustar.DEVICE_MINOR, Ustar.PREFIX, fields.deviceMinor, "SCHILY.devminor");
  return block;
}

/** A record's length counts its own digits. */
function encodeRecord([keyword, value]: HeaderFields["pax"][number]): Uint8Array {
  const rest = concat([encodeUtf8(` ${keyword}=`), value, encodeUtf8("\n")]);
  const length = rest.length + String(rest.length + String(rest.length).length).length;
  return concat([encodeUtf8(String(length)), rest]);
}

/** All the blocks that come before an entry's data. */
export function encodeHeader(fields: HeaderFields): Uint8Array {
  const block = fillBlock(String(ENTRY_TYPES.indexOf(fields.type)), fields);
  if (block.records.length + fields.pax.length === 0) return block.finish();
  const records = concat([...block.records, ...fields.pax].map(encodeRecord));
  const path = encodeUtf8("PaxHeader");
  const paxBlock = fillBlock("x", { ...fields, path, linkPath: NO_BYTES, size: records.length, mode: 0o644 });
  return concat([paxBlock.finish(), records, paddingFor(records.length), block.finish()]);
}
