import type { ReaderOptions } from "../options.js";
import type { ChunkSource } from "./chunk-source.js";
import { webStreamSource } from "./web-stream.js";

export function responseSource({ body, bodyUsed }: Response, options: ReaderOptions): ChunkSource {
  if (bodyUsed) throw new TypeError("source is a Response whose body has been read");
  return body ? webStreamSource(body, options) : { pull: () => null };
}
