import { HTTPParser as NativeParser } from "node:_http_common";
import { HTTPParser as ScriptParser } from "http-parser-js";
import { ChunkedReader } from "../../dist/http.js";
import { corpusFile } from "../corpus.js";
import { chunked, giving, race, viewing } from "../measure.js";

const BODY_SIZE = 4_000_000;
const HEAD = Buffer.from("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n");

function frame(body, chunkSize) {
  const pieces = [];
  for (let at = 0; at < body.length; at += chunkSize) {
    const data = body.subarray(at, at + chunkSize);
    pieces.push(Buffer.from(`${data.length.toString(16)}\r\n`), data, Buffer.from("\r\n"));
  }
  return Buffer.concat([...pieces, Buffer.from("0\r\n\r\n")]);
}

/** The two peers have the interface of Node's own parser. */
async function parse(Parser, wire, onBody) {
  const parser = new Parser();
  parser.initialize(Parser.RESPONSE, {});
  parser[Parser.kOnHeadersComplete] = () => 0;
  parser[Parser.kOnBody] = onBody;
  parser.execute(HEAD);
  for await (const chunk of chunked(wire)) parser.execute(chunk);
}

/** The quickest way to the whole body: each piece is copied once, into room that is known to be enough. */
async function collect(Parser, wire) {
  const whole = Buffer.allocUnsafeSlow(wire.length);
  let used = 0;
  await parse(Parser, wire, (bytes, start = 0, length = bytes.length) => {
    used += bytes.copy(whole, used, start, start + length);
  });
  return whole.subarray(0, used);
}

const PARSERS = { "http-parser-js": ScriptParser, llhttp: NativeParser };
const eachPeer = (contender) =>
  Object.fromEntries(Object.entries(PARSERS).map(([name, Parser]) => [name, contender(Parser)]));

export default async function* () {
  const body = (await corpusFile("mdn.tar")).subarray(0, BODY_SIZE);
  const [collected, dropped] = [{}, {}];
  for (const chunkSize of [16, 256, 16384]) {
    const wire = frame(body, chunkSize);
    const row = `chunks of ${chunkSize} bytes`;
    const collecting = (Parser) => giving(body, () => collect(Parser, wire));
    collected[row] = await race(body.length / 1e6, {
      "ChunkedReader.bytes()": giving(body, () => new ChunkedReader(chunked(wire)).bytes()),
      ...eachPeer(collecting),
    });
    dropped[row] = await race(body.length / 1e6, {
      "ChunkedReader.views()": viewing(body, () => new ChunkedReader(chunked(wire))),
      ...eachPeer((Parser) => ({ ...collecting(Parser), run: () => parse(Parser, wire, () => {}) })),
    });
  }
  const table = (title, rows, ours) => ({
    title,
    unit: "MB/s",
    rows,
    // The sizes differ too much for a mean to say anything.
    ratios: Object.keys(rows).map((on) => ({ ours, peers: Object.keys(PARSERS), on })),
  });
  yield table("A chunked HTTP body, collected", collected, "ChunkedReader.bytes()");
  const title = "A chunked HTTP body, dropped (millrace joins small chunks; the peers call back for each)";
  yield table(title, dropped, "ChunkedReader.views()");
}
