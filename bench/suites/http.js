import { HTTPParser as NativeParser } from "node:_http_common";
import { HTTPParser as ScriptParser } from "http-parser-js";
import { ChunkedReader } from "../../dist/http.js";
import { corpusFile } from "../corpus.js";
import { assertSame, chunked, race, viewing } from "../measure.js";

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
function parsing(Parser, wire, body) {
  async function parse(onBody) {
    const parser = new Parser();
    parser.initialize(Parser.RESPONSE, {});
    parser[Parser.kOnHeadersComplete] = () => 0;
    parser[Parser.kOnBody] = onBody;
    parser.execute(HEAD);
    for await (const chunk of chunked(wire)) parser.execute(chunk);
  }
  return {
    run: () => parse(() => {}),
    async verify() {
      const pieces = [];
      await parse((bytes, start = 0, length = bytes.length) => pieces.push(bytes.subarray(start, start + length)));
      assertSame(Buffer.concat(pieces), body);
    },
  };
}

export default async function* () {
  const body = (await corpusFile("mdn.tar")).subarray(0, BODY_SIZE);
  for (const [chunkSize, target] of [[16, 5], [256, 2], [16384]]) {
    const wire = frame(body, chunkSize);
    const rates = await race(body.length / 1e6, {
      "ChunkedReader.views()": viewing(body, () => new ChunkedReader(chunked(wire))),
      "http-parser-js": parsing(ScriptParser, wire, body),
      llhttp: parsing(NativeParser, wire, body),
    });
    const ratios = [{ ours: "ChunkedReader.views()", peers: ["http-parser-js", "llhttp"], target }];
    yield { title: `HTTP chunks of ${chunkSize} bytes`, unit: "MB/s", rows: { JSON: rates }, ratios };
  }
}
