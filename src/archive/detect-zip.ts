// A zip is known by its end, and anything may come before it. So it is what is tried when the input is nothing else.
import { BLOCK_SIZE } from "../abi/tar.js";
import { MIB, readCharacters } from "../base/bytes.js";
import { identify } from "../base/signatures.js";
import { peekView } from "../codec/input.js";
import { startsWithHeader } from "../formats/tar/kernel.js";
import { startsWithRecord } from "../formats/zip/layout.js";
import type { Feed } from "../stream/feed.js";
import type { Layer } from "./layers.js";

/** More zeros than this are left to be an empty tar archive. */
const MAX_LEADING_ZEROS = 4 * MIB;

/** The first block of `feed` that is not all zeros, if there is one within reach. It consumes nothing. */
async function firstBlockOf(feed: Feed): Promise<Uint8Array | undefined> {
  const reach = Math.min(feed.capacity, MAX_LEADING_ZEROS);
  for (let start = 0; start + BLOCK_SIZE <= reach; start += BLOCK_SIZE) {
    await feed.fill(start + BLOCK_SIZE);
    const block = peekView(feed).subarray(start, start + BLOCK_SIZE);
    if (block.some((byte) => byte !== 0)) return block;
    if (block.length < BLOCK_SIZE) break;
  }
  return undefined;
}

/** Whether `feed` begins with a zip's record. */
async function isZip(feed: Feed): Promise<boolean> {
  await feed.fill(BLOCK_SIZE);
  const head = peekView(feed, BLOCK_SIZE);
  return startsWithRecord(head) && !startsWithHeader(head);
}

/** Whether `feed`, which is not compressed, can be no archive but a zip. */
async function mayBeZip(feed: Feed): Promise<boolean> {
  if (await isZip(feed)) return true;
  if (feed.available < BLOCK_SIZE) {
    // This is the whole input. It may also be a tar header that was cut short.
    const text = readCharacters(peekView(feed));
    return text.includes("PK\x05\x06") || (text.length >= 2 && "PK\x03".startsWith(text));
  }
  const block = await firstBlockOf(feed);
  // Another kind of container may end with a zip that it holds, which must not pass for the whole.
  return block !== undefined && !startsWithHeader(block) && !/ (data|archive)/.test(identify(block) ?? "");
}

/** Whether what is under the `layers` of `source` is to be read as a zip. It consumes nothing. */
export function holdsZip(source: Feed, layers: Layer[]): Promise<boolean> {
  const inner = layers.at(-1)?.output;
  // Most of what is compressed is no archive, and holding it all to look at its end would be a waste.
  return inner ? isZip(inner) : mayBeZip(source);
}
