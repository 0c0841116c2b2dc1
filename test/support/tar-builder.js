// Tar archives put together by hand, from the POSIX and GNU descriptions, with nothing of the library's writer.
import { join, joinAll } from "./bytes.js";

export const END_MARKER = new Uint8Array(1024);
export const GNU_MAGIC = "ustar  \0";

export const octal = (value, size) => `${value.toString(8).padStart(size - 1, "0")}\0`;

export function base256(value, size) {
  const bytes = Array.from({ length: size }, (_, index) =>
    Number((BigInt(value) >> BigInt(8 * (size - 1 - index))) & 255n),
  );
  bytes[0] |= 0x80;
  return bytes;
}

/** A header block. A numeric field may be given as its text or bytes, and `at` sets bytes by their offset. */
export function header(name, fields = {}) {
  const { type = "0", size = 0, mode = 0o644, mtime = 1_000_000_000, uid = 0, gid = 0, link = "" } = fields;
  const { magic = "ustar\x0000", prefix = "", at = {}, signed = false } = fields;
  const number = (value, width) => (typeof value === "number" ? octal(value, width) : value);
  const block = new Uint8Array(512);
  const layout = { 0: name, 100: number(mode, 8), 108: number(uid, 8), 116: number(gid, 8), 124: number(size, 12) };
  Object.assign(layout, { 136: number(mtime, 12), 148: "        ", 156: type, 157: link, 257: magic, 345: prefix }, at);
  for (const [offset, value] of Object.entries(layout)) block.set(join(value), Number(offset));
  return sealHeader(block, signed);
}

/** Writes a block's checksum. */
export function sealHeader(block, signed = false) {
  block.fill(0x20, 148, 156);
  const sum = block.reduce((total, byte) => total + (signed && byte > 127 ? byte - 256 : byte), 0);
  block.set(join(octal(sum, 7)), 148);
  return block;
}

export const padded = (content) => join(content, new Uint8Array(-join(content).length & 511));

export const file = (name, content = "", fields = {}) =>
  join(header(name, { size: join(content).length, ...fields }), padded(content));
export const directory = (name, fields) => header(name, { type: "5", mode: 0o755, ...fields });
export const symlink = (name, link, fields) => header(name, { type: "2", link, mode: 0o777, ...fields });
export const hardlink = (name, link, fields) => header(name, { type: "1", link, ...fields });

/** A pax header, from an object or from pairs. */
export function pax(records, type = "x") {
  const lines = (Array.isArray(records) ? records : Object.entries(records)).map(([keyword, value]) => {
    const rest = join(` ${keyword}=`, typeof value === "number" ? String(value) : value, "\n");
    let length = rest.length;
    while (String(length).length + rest.length !== length) length++;
    return join(String(length), rest);
  });
  return file("PaxHeader", joinAll(lines), { type });
}

export const longName = (name, type = "L") => file("././@LongLink", join(name, [0]), { type, magic: GNU_MAGIC });

/** A file in sparse format 0.1. `map` is its offsets and lengths, and `data` the runs joined. */
export const sparseFile = (name, size, map, data) =>
  join(pax({ "GNU.sparse.size": size, "GNU.sparse.map": map.join() }), file(name, data));

/** A file in the sparse format of star, whose extension block counts in its size. */
export const STAR_SPARSE_FILE = join(
  header("star", {
    type: "S",
    size: 512 + 512,
    at: { 452: octal(2048, 12), 476: "00000000000 00000000000 ", 508: "tar" },
  }),
  padded(join(octal(1024, 12), octal(512, 12), octal(2048, 12), octal(0, 12))),
  "s".repeat(512),
);

export const archive = (...entries) => joinAll([...entries, END_MARKER]);
