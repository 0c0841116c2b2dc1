import { readCharacters } from "../../base/bytes.js";
import type { MessageOptions } from "../../formats/http/body.js";
import { ChunkedReader } from "../../formats/http/chunked.js";
import { type HttpResponse, readRequest, readResponse } from "../../formats/http/message.js";
import { feedOf, Reader } from "../../stream/reader.js";
import type { Flags } from "../arguments.js";
import { forEachInput, maxWindowOf } from "../input.js";
import { writeOutput } from "../output.js";

/** The version of the status line that comes next, if one does. */
async function peekVersion(capture: Reader): Promise<string | undefined> {
  await capture.fill("HTTP/1.1 ".length);
  return /^HTTP\/(\d(\.\d)?) /.exec(readCharacters(capture.buffered().subarray(0, 16)))?.[1];
}

/** curl shows an HTTP/2 or HTTP/3 response as if it were HTTP/1.1, but for the version. */
async function* asHttp1(capture: Reader, version: string): AsyncGenerator<Uint8Array> {
  await capture.skip(`HTTP/${version}`.length);
  yield Buffer.from(version === "1.0" ? "HTTP/1.0" : "HTTP/1.1");
  yield* capture.views();
}

/** curl also shows the heads, and not the bodies, of the redirects, challenges and proxy tunnels on its way. */
const mayBeOnTheWay = ({ status, headers }: HttpResponse) =>
  status >= 300 || !(headers.has("content-type") || headers.has("content-length"));

async function findBody(input: Reader, options: MessageOptions): Promise<Reader> {
  let capture = input;
  let response: HttpResponse | null = null;
  while (!response || mayBeOnTheWay(response)) {
    const version = await peekVersion(capture);
    if (!version) break;
    capture = Reader.from(asHttp1(capture, version));
    response = await readResponse(capture, options);
  }
  const message = response ?? (await readRequest(capture, options));
  if (!message) throw new Error("there is no HTTP message in it");
  return message.body;
}

export async function run(files: string[], flags: Flags): Promise<void> {
  const options: MessageOptions = {
    decode: !flags.has("no-decode"),
    allowSpacesAfterSize: flags.has("allow-spaces-after-size"),
    maxHeadSize: flags.number("max-head-size"),
    maxWindowSize: maxWindowOf(flags),
  };
  await forEachInput(files, flags, async ({ feed, onWarning, track }) => {
    const capture = new Reader(feed);
    const body = flags.has("body-only")
      ? new ChunkedReader(capture, options)
      : await findBody(capture, { ...options, onWarning });
    await track(() => writeOutput(feedOf(body), { path: flags.text("output"), force: flags.has("force") }));
  });
}
