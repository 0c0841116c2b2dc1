import { Collector } from "../../../base/collector.js";
import type { ChunkSource } from "../chunk-source.js";
import type { PositionalSource } from "../positional.js";
import { Cursor } from "./cursor.js";
import type { RemoteFile } from "./remote-file.js";

function remoteAt(file: RemoteFile, size: number): PositionalSource {
  const cursorOf = (start: number, end: number) => new Cursor(file, start, Math.min(end, size));
  return {
    size,
    async readAt(position, count) {
      const cursor = cursorOf(position, position + count);
      const bytes = new Collector();
      for (let chunk = await cursor.pull(); chunk; chunk = await cursor.pull()) bytes.append(chunk);
      return bytes.finish();
    },
    openCursor(start, end) {
      const cursor = cursorOf(start, end);
      return { pull: () => cursor.pull(), seek: (count) => cursor.seek(count), close: (busy) => cursor.close(busy) };
    },
  };
}

/** All of `file`, which must be open by the first read. Closing it ends the requests of every other cursor too. */
export function remoteSource(file: RemoteFile): ChunkSource {
  let cursor: Cursor | undefined;
  const ownCursor = () => (cursor ??= new Cursor(file, 0, file.size ?? Infinity));
  return {
    async pull() {
      const chunk = await ownCursor().pull();
      // Once a zip is found, this cursor is left standing, and its download must not go on.
      if (chunk) ownCursor().share();
      else file.takeSpare()?.cancel();
      return chunk;
    },
    seek: (count) => (file.takesRanges ? ownCursor().seek(count) : 0),
    close: () => file.close(),
    explain: ({ code }) =>
      code === "UNKNOWN_FORMAT" && /^text\/html\b/i.test(file.contentType) ? "the URL gives a web page" : undefined,
    get size() {
      return file.size;
    },
    get positional() {
      return file.takesRanges ? remoteAt(file, file.size as number) : undefined;
    },
  };
}
