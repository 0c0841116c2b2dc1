import { ChunkFeed } from "./chunk-feed.js";
import type { Feed } from "./feed.js";
import type { ReaderOptions } from "./options.js";
import { Reader } from "./reader.js";
import { checkUrl, isNamedLikeZip } from "./sources/url/address.js";
import { PROBE_SIZE } from "./sources/url/cursor.js";
import { remoteSource } from "./sources/url/index.js";
import { RemoteFile } from "./sources/url/remote-file.js";
import { Requester, type RequestOptions } from "./sources/url/requester.js";

/** The options of {@link openUrl}. */
export interface UrlOptions extends RequestOptions, Omit<ReaderOptions, "leaveOpen"> {}

/** @internal */
export async function urlFeed(address: string | URL, options: UrlOptions = {}): Promise<Feed> {
  const url = checkUrl(address);
  const file = new RemoteFile(new Requester(url, options));
  const feed = new ChunkFeed(() => remoteSource(file), options);
  // A zip is read from its end, so a response with all of it would be cancelled, and what was on its way be wasted.
  const opening = file.open(isNamedLikeZip(url) ? PROBE_SIZE : Infinity);
  await new Promise((resolve) => {
    feed.onStop(resolve);
    opening.catch((error) => feed.abort(error)).then(resolve);
  });
  await feed.fill(0);
  return feed;
}

/**
 * A Reader of the file at an http or https URL. Skipping seeks, by Range, so that only the needed parts of a zip or a
 * plain tar are downloaded. It resolves once the server has answered. A dropped download is resumed.
 *
 * @throws An error named `DownloadError`, here or from a read. Its `code` is `HTTP_STATUS` (with a `status`), `NETWORK`,
 * `BAD_RESPONSE` or `FILE_CHANGED`.
 * @example
 * for await (const entry of openArchive(await openUrl("https://example.com/site.zip"))) console.log(entry.path);
 */
export async function openUrl(url: string | URL, options: UrlOptions = {}): Promise<Reader> {
  return new Reader(await urlFeed(url, options));
}
