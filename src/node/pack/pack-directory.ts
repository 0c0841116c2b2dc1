import { type BigIntStats, lstatSync, readdirSync, readlinkSync } from "node:fs";
import { isAbsolute, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { WarningOptions } from "../../base/errors.js";
import { pause } from "../../base/pace.js";
import { type PackEntry, packTar } from "../../formats/tar/pack.js";
import type { ReaderOptions } from "../../stream/options.js";
import { Reader } from "../../stream/reader.js";
import { fileFeed } from "../files/file-source.js";
import { createSelection, type SelectionOptions } from "../files/selection.js";
import { type BytePath, isWindows, toBytePath, toFsPath, toText } from "../files/system.js";

/** The options of {@link packDirectory}. */
export interface PackDirectoryOptions extends Pick<SelectionOptions, "exclude">, WarningOptions, ReaderOptions {
  /** What to pack, relative to the directory. Default: all that is in it. */
  paths?: readonly string[];
  /** Says whether to pack something, given its path in the archive. Leaving a directory out leaves out what is in it. */
  filter?: (path: string, stats: BigIntStats) => boolean;
  /** Gives every entry the owner 0 and the time `mtime`, so that the same names, modes and contents make the same bytes. */
  reproducible?: boolean;
  /** The time of every entry. Default: its own in whole seconds, or with `reproducible` the start of 1970. */
  mtime?: Date | number;
}

/** What would make a name lead outside when it is extracted: a root, and all up to the last "..". */
const UNSAFE_PREFIX = isWindows ? /^(.*\/)?\.\.(\/+|$)|^([a-z]:)?\/*/i : /^(.*\/)?\.\.(\/+|$)|^\/*/s;

/** How the C library packs a device's two numbers into one. */
function splitDevice(device: bigint): [major: bigint, minor: bigint] {
  if (process.platform === "darwin") return [(device >> 24n) & 0xffn, device & 0xffffffn];
  return [((device >> 8n) & 0xfffn) | ((device >> 32n) & ~0xfffn), (device & 0xffn) | ((device >> 12n) & 0xffffff00n)];
}

function attributesOf(stats: BigIntStats, { reproducible, mtime }: PackDirectoryOptions): Partial<PackEntry> {
  const mode = Number(stats.mode);
  if (reproducible) return { mode, mtime: mtime ?? 0 };
  const seconds = Math.floor(Number(stats.mtimeMs) / 1000);
  return { mode, uid: Number(stats.uid), gid: Number(stats.gid), mtime: mtime ?? 1000 * seconds };
}

/** What kind of entry `path` makes; none for a socket. */
function contentOf(path: string | Buffer, stats: BigIntStats): Partial<PackEntry> | undefined {
  if (stats.isFile()) return { type: "file", size: Number(stats.size), body: new Reader(fileFeed(path, {}, true)) };
  if (stats.isDirectory()) return { type: "directory" };
  if (stats.isFIFO()) return { type: "fifo" };
  if (stats.isSymbolicLink()) {
    return { type: "symlink", linkPath: toFsPath(readlinkSync(path, "latin1").replaceAll(sep, "/")) };
  }
  if (stats.isSocket()) return undefined;
  const [deviceMajor, deviceMinor] = splitDevice(stats.rdev).map(Number);
  return { type: stats.isBlockDevice() ? "block-device" : "character-device", deviceMajor, deviceMinor };
}

async function* walk(directory: string, options: PackDirectoryOptions): AsyncGenerator<PackEntry> {
  const warn = (code: string, message: string) => options.onWarning?.({ code, format: "tar", offset: 0, message });
  const selection = createSelection({ exclude: options.exclude });
  /** The first name of each file that has several. */
  const linked = new Map<string, BytePath>();
  /** What is still to be packed, the next one last. */
  const pending: { path: BytePath; name: BytePath }[] = [];
  const addContents = (path: BytePath, prefix: BytePath) => {
    const names = readdirSync(toFsPath(path), "latin1").sort().reverse();
    for (const name of names) pending.push({ path: path + sep + name, name: prefix + name });
  };

  if (!options.paths) addContents(toBytePath(directory), "");
  for (const path of options.paths?.toReversed() ?? []) {
    const given = path.replaceAll(sep, "/");
    const name = given.replace(UNSAFE_PREFIX, "") || ".";
    if (name !== given) warn("ABSOLUTE_PATH", `"${path}" is stored as "${name}"`);
    // Not normalised, since what "." and ".." mean after a symlink is for the system to say.
    pending.push({
      path: toBytePath(isAbsolute(path) ? path : directory + sep + path),
      name: toBytePath(name.replace(/\/+$/, "")),
    });
  }

  for (let next = pending.pop(); next; next = pending.pop()) {
    await pause();
    const { path, name } = next;
    const stats = lstatSync(toFsPath(path), { bigint: true });
    if (!selection.has(toText(name)) || options.filter?.(toText(name), stats) === false) continue;
    const identity = stats.isFile() && stats.nlink > 1 && `${stats.dev}:${stats.ino}`;
    const first = identity ? linked.get(identity) : undefined;
    if (identity && !first) linked.set(identity, name);
    const content = first ? { type: "hardlink" as const, linkPath: toFsPath(first) } : contentOf(toFsPath(path), stats);
    if (content) yield { path: toFsPath(name), ...attributesOf(stats, options), ...content };
    else warn("SKIPPED", `"${toText(name)}" is a socket, which tar cannot hold`);
    if (stats.isDirectory()) addContents(path, `${name}/`);
  }
}

/**
 * A Reader of a tar archive of what is in `directory`, sorted by name. Symlinks are stored, not followed.
 *
 * @example
 * await new CompressReader(packDirectory("site", { reproducible: true })).pipeTo(createWriteStream("site.tar.gz"));
 */
export function packDirectory(directory: string | URL, options: PackDirectoryOptions = {}): Reader {
  const path = resolve(directory instanceof URL ? fileURLToPath(directory) : directory);
  return packTar(walk(path, options), options);
}
