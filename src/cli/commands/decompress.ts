import { statSync } from "node:fs";
import { DetectingCodec } from "../../archive/detecting-codec.js";
import { COMPRESSIONS, decompressedName } from "../../archive/formats.js";
import { isSameFile } from "../../node/files/system.js";
import { codecFeed } from "../../stream/codec-feed.js";
import { type Flags, UsageError } from "../arguments.js";
import { archiveOptionsOf, forEachInput } from "../input.js";
import { classify, writeOutput } from "../output.js";

function outputPathFor(input: string): string {
  const name = decompressedName(input);
  if (name) return name;
  const endings = COMPRESSIONS.map(({ endings }) => endings[0]).join(", ");
  throw new Error(`its name ends with none of ${endings}, so say where to write with -o or -c`);
}

export async function run(files: string[], flags: Flags): Promise<void> {
  const named = flags.text("output");
  if (named && flags.has("stdout")) throw new UsageError("-o and -c exclude each other");
  if (named && files.length > 1) throw new UsageError("-o takes the output of one file; use -c to join several");
  const options = archiveOptionsOf(flags);
  const force = flags.has("force");

  await forEachInput(files, flags, async ({ path: input, fileName, feed, onWarning, track }) => {
    const source = input === undefined ? undefined : statSync(input, { bigint: true });
    const content = codecFeed(new DetectingCodec({ ...options, onWarning }), feed, {});
    // What is wrong with the content says more than what is wrong with the name.
    await content.fill(1);
    const path = named ?? (fileName === undefined || flags.has("stdout") ? "-" : outputPathFor(fileName));
    const old = path === "-" ? undefined : statSync(path, { bigint: true, throwIfNoEntry: false });
    if (old?.isFile() && source && isSameFile(old, source)) throw new Error("the output is the input itself");
    if (old && !force && typeof classify(path) === "object")
      throw new Error(`${path} exists already; use -f to replace it`);
    await track(() =>
      writeOutput(content, {
        path,
        force,
        followsLink: named !== undefined,
        like: source?.isFile() ? source : undefined,
      }),
    );
  });
}
