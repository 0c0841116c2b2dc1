import { DetectingCodec } from "../../archive/detecting-codec.js";
import { COMPRESSIONS, decompressedName } from "../../archive/formats.js";
import { codecFeed } from "../../stream/codec-feed.js";
import type { Flags } from "../arguments.js";
import { convertEach } from "../convert.js";
import { archiveOptionsOf } from "../input.js";

function outputPathFor(input: string): string {
  const name = decompressedName(input);
  if (name) return name;
  const endings = COMPRESSIONS.map(({ endings }) => endings[0]).join(", ");
  throw new Error(`its name ends with none of ${endings}, so say where to write with -o or -c`);
}

export async function run(files: string[], flags: Flags): Promise<void> {
  const options = archiveOptionsOf(flags);
  await convertEach(files, flags, {
    outputPathFor,
    async open({ feed, onWarning }) {
      const content = codecFeed(new DetectingCodec({ ...options, onWarning }), feed, {});
      // What is wrong with the content says more than what is wrong with the name.
      await content.fill(1);
      return content;
    },
  });
}
