import { HTTPParser } from "node:_http_common";
import * as zlib from "node:zlib";
import { Reader } from "millrace";
import { ChunkedDecoder, readRequest, readResponse } from "millrace/http";
import { INPUT } from "../../src/abi/http.ts";
import { httpKernel } from "../../src/formats/http/kernel.ts";
import { join, joinAll, textOf, utf8 } from "../support/bytes.js";
import { chunkedBody, message } from "../support/http-builder.js";
import { proseBytes } from "../support/random.js";
import { HTTP_TOKENS, mutateBytes, pick } from "./mutate.js";
import { around, fuzz, pushing } from "./run.js";

const CR = 0x0d;

const chunkedSeeds = [
  chunkedBody(proseBytes(200), 16, "Sum: 1\r\n"),
  utf8('0A;a=b ;c="d\\"e"\r\n0123456789\r\n00;z\r\n\r\n'),
  chunkedBody(proseBytes(2200), 2100),
];
const messageSeeds = [
  join(
    message(["POST /a HTTP/1.1", "Host: x", "Content-Length: 3"], "abc"),
    message(["GET / HTTP/1.0", "Connection: keep-alive"]),
  ),
  message(
    ["PUT / HTTP/1.1", "Transfer-Encoding: deflate, chunked"],
    chunkedBody(zlib.deflateSync("coded"), 4, "A: b\r\n"),
  ),
  join(
    message(["HTTP/1.1 100 Continue"]),
    message(["HTTP/1.1 200 OK", "Content-Encoding: gzip"], zlib.gzipSync("coded")),
  ),
  join(
    message(["HTTP/1.1 200 OK", "Transfer-Encoding: chunked"], chunkedBody("abc")),
    message(["HTTP/1.1 404 No", "Content-Length: 2"], "no"),
  ),
];

/** What Node's parser lets pass, and docs/http.md lists under "Strictness". {@link validCase} keeps these honest. */
const PASSED_BY_NODE = [
  /the (status|request) line is not|only 1.0 and 1.1/,
  /transfer coding is (not a plain name|empty)|Transfer-Encoding is empty|applied twice|HTTP\/1.0 message has/,
  /extension is malformed/,
  /bare CR/,
  /more than one Host/,
];
const isStricter = ({ message }) => PASSED_BY_NODE.some((pattern) => pattern.test(message));

/** The bodies that Node's parser finds. It throws unless that takes all of `input`, or only `count` are wanted. */
function bodiesByLlhttp(type, input, count) {
  const parser = new HTTPParser();
  const bodies = [];
  const pieces = [];
  let isInterim = false;
  parser.initialize(type, {});
  parser[HTTPParser.kOnHeadersComplete] = (_major, _minor, _headers, _method, _url, status) => {
    isInterim = status < 200 && status !== 101;
    return 0;
  };
  parser[HTTPParser.kOnBody] = (bytes) => pieces.push(bytes);
  parser[HTTPParser.kOnMessageComplete] = () => isInterim || bodies.push(joinAll(pieces.splice(0)));
  const isWhole = parser.execute(input) === input.length && !parser.finish() && !isInterim;
  parser.close();
  if (count ? bodies.length < count : !isWhole) throw new Error("refused");
  return bodies;
}

function chunkedCase(random) {
  const input = mutateBytes(random, pick(random, chunkedSeeds), HTTP_TOKENS);
  const response = message(["HTTP/1.1 200 OK", "Transfer-Encoding: chunked"], input);
  return {
    input,
    decode: pushing(() => new ChunkedDecoder({ onExtensions() {} })),
    reference: () => bodiesByLlhttp(HTTPParser.RESPONSE, response, 1)[0],
    isStricter,
  };
}

/** Reads messages, and emits what `describe` says of each, and its body. */
const reading = (read, options, describe) => async (chunks, emit) => {
  const connection = Reader.from(chunks);
  try {
    for (let found = await read(connection, options); found; found = await read(connection, options)) {
      emit(utf8(describe(found)));
      for await (const chunk of found.body) emit(chunk);
    }
  } finally {
    await connection.close();
  }
};

function messageCase(random) {
  const seed = pick(random, messageSeeds);
  const [read, type] =
    messageSeeds.indexOf(seed) < 2 ? [readRequest, HTTPParser.REQUEST] : [readResponse, HTTPParser.RESPONSE];
  const input = mutateBytes(random, seed, HTTP_TOKENS);
  // Node does not know chunked with a tab after it, which RFC 9110 allows.
  if (random(2) || /chunked *\t/i.test(textOf(input))) {
    const describe = ({ target, status, keepAlive, headers }) =>
      JSON.stringify([target, status, keepAlive, ...headers]);
    return { input, decode: reading(read, { allowBareLf: !random(2) }, describe) };
  }
  // Where both take the input, they must cut it into the same messages.
  return {
    input,
    decode: reading(read, { decode: false }, () => "|"),
    reference: () => join(...bodiesByLlhttp(type, input).flatMap((body) => ["|", body])),
    isStricter: (error) => isStricter(error) || (error.code === "TRUNCATED" && input.at(-1) === CR),
  };
}

const TOKEN_CHARACTERS = "!#$%&'*+-.^_`|~09AZaz";
const VISIBLE = `${TOKEN_CHARACTERS}(),/:;<=>?@[]{}é`;

/** A message made by the grammar of RFC 9112, which there is no excuse for refusing. */
function validCase(random) {
  const some = (most, make) => Array.from({ length: random(most + 1) }, make).join("");
  const run = (characters) => pick(random, characters) + some(5, () => pick(random, characters));
  const token = () => run(TOKEN_CHARACTERS);
  const blanks = () => some(2, () => pick(random, " \t"));
  const text = () => some(2, () => run(`${VISIBLE} \t`));
  const fields = () => some(2, () => `X${token()}:${text()}${pick(random, ["", '"', "\\"])}\r\n`);
  const value = () => pick(random, [token, () => `"${text()}\\${pick(random, '"\\a')}"`])();
  const extensions = () =>
    some(2, () => `${blanks()};${blanks()}${token()}${some(1, () => `${blanks()}=${blanks()}${value()}`)}`);
  const sizeLine = (size) => `${"0".repeat(random(3))}${size.toString(16)}${extensions()}\r\n`;

  const body = utf8(run(VISIBLE).repeat(1 + random(9)));
  const framed = random(3)
    ? [
        `transfer-ENCODING:${blanks()}${some(1, () => `X${token()}${blanks()},${blanks()}`)}Chunked${blanks()}\r\n\r\n`,
        sizeLine(body.length),
        body,
        `\r\n${sizeLine(0)}${fields()}\r\n`,
      ]
    : [`Content-Length:${blanks()}${body.length}${blanks()}\r\n\r\n`, body];
  const [read, startLine] = random(2)
    ? [readRequest, `${token()} ${run(VISIBLE)} HTTP/1.1\r\nHost: a`]
    : [readResponse, `HTTP/1.1 ${400 + random(200)} ${text()}`];
  const input = join(startLine, "\r\n", fields(), ...framed);
  return { input, decode: reading(read, { decode: false }, () => ""), reference: () => body };
}

fuzz("http", {
  kernel: httpKernel,
  inputs: around(INPUT, 16, 4096),
  next: (random) => (!random(10) ? validCase : random(2) ? chunkedCase : messageCase)(random),
});
