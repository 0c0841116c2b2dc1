import { fileURLToPath } from "node:url";
import { ChunkFeed } from "../../stream/chunk-feed.js";
import { Reader } from "../../stream/reader.js";
import { chunkSourceOf } from "../../stream/sources/index.js";
import { isUrl } from "../files/file-source.js";
import { anchored } from "../files/real-path.js";
import { Outputs } from "./outputs.js";
import type { PackDirectoryOptions } from "./pack-options.js";
import { Packer } from "./packer.js";

/** An empty one is nearly always a variable that was not set, and must not come to mean everything. */
const isPath = (path: unknown) => typeof path === "string" && path !== "";

/**
 * A Reader of a tar archive of what is in `directory`, sorted by name. Symlinks are stored, not followed.
 *
 * @example
 * const output = "site.tar.gz";
 * await new CompressReader(packDirectory(".", { output, reproducible: true })).pipeTo(createWriteStream(output));
 */
export function packDirectory(directory: string | URL, options: PackDirectoryOptions = {}): Reader {
  const outputs = new Outputs();
  for (const output of [options.output ?? []].flat()) outputs.add(output);
  return packWith(new Packer(options, outputs), directory, options);
}

export function packWith(packer: Packer, directory: string | URL, options: PackDirectoryOptions): Reader {
  const path = isUrl(directory) ? fileURLToPath(directory) : directory;
  const paths = options.paths ?? [];
  if (!isPath(path)) throw new TypeError("directory must be a path");
  if (!(Array.isArray(paths) && paths.every(isPath))) {
    throw new TypeError("paths must be an array of paths, none of them empty");
  }
  const open = () => chunkSourceOf(packer.chunks(anchored(path)), {});
  return new Reader(new ChunkFeed(open, { ...options, format: "tar" }));
}
