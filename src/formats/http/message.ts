// Requests and responses (RFC 9112, 2 to 4 and 9.3).
import { CodecError, corrupt, truncated } from "../../base/errors.js";
import type { Feed } from "../../stream/feed.js";
import { feedOf, Reader } from "../../stream/reader.js";
import { Body, type MessageOptions } from "./body.js";
import { type Framing, framingOf, type Head, NO_BODY } from "./framing.js";
import { type HeadOptions, HeadReader } from "./head-reader.js";
import { type HttpHeaders, listOf, parseFields, TOKEN } from "./headers.js";

/** What requests and responses share. */
export interface HttpMessage {
  readonly version: "1.0" | "1.1";
  readonly headers: HttpHeaders;
  /** De-chunked and decompressed. It can be read until the next message is, and leaves the connection open. */
  readonly body: Reader;
  /** The trailer fields, once the body has ended. */
  readonly trailers: HttpHeaders | undefined;
  /** Whether another message may follow on the connection. */
  readonly keepAlive: boolean;
  /** Whether a request asks for another protocol or a tunnel, or a response grants it. Its bytes stay in the Reader. */
  readonly upgrade: boolean;
}

/** What {@link readRequest} gives. */
export interface HttpRequest extends HttpMessage {
  readonly method: string;
  /** As it was sent, such as `/search?q=1`. */
  readonly target: string;
  /** Whether the client waits for `100 Continue` before it sends the body. */
  readonly expectsContinue: boolean;
}

/** The head of a response. */
export interface HttpResponseHead {
  readonly version: "1.0" | "1.1";
  readonly status: number;
  readonly reason: string;
  readonly headers: HttpHeaders;
}

/** What {@link readResponse} gives. */
export interface HttpResponse extends HttpMessage, HttpResponseHead {}

/** The options of {@link readResponse}. */
export interface ResponseOptions extends MessageOptions {
  /** The request's method, on which it depends whether there is a body. Default: `"GET"`. */
  method?: string;
  /** Hears of each interim response, such as `100 Continue`, that is passed over. */
  onInterim?: (head: HttpResponseHead) => void;
}

const REQUEST_LINE = /* @__PURE__ */ new RegExp(`^(${TOKEN}) ([\\x21-\\x7e\\x80-\\xff]+) HTTP/(\\d\\.\\d)$`);
const STATUS_LINE = /^HTTP\/(\d\.\d) ([1-9]\d\d)(?: ([\t\x20-\x7e\x80-\xff]*))?$/;

/** The body that each connection is in. */
const bodies = /* @__PURE__ */ new WeakMap<Feed, Body>();

/** The next head's lines, or `null` at a clean end. Empty lines before it are passed over. */
async function readLines(connection: Feed, options: HeadOptions): Promise<[lines: string[], offset: number] | null> {
  const reader = new HeadReader(options);
  for (;;) {
    const pending = connection.fill(1);
    if (pending) await pending;
    else if (connection.available === 0) break;
    const lines = reader.read(connection);
    if (lines?.length) return [lines, reader.offset];
  }
  if (reader.hasBegun) throw truncated("http", connection.position, "a message's head");
  return null;
}

function parseHead([startLine, ...fields]: string[], offset: number, version: string): Head {
  if (!version.startsWith("1.")) {
    throw new CodecError("UNSUPPORTED", `this is HTTP/${version}, and only 1.0 and 1.1 are read`, {
      format: "http",
      offset,
    });
  }
  // A later 1.x is read as the latest that is known (RFC 9110, 2.5).
  return {
    version: version === "1.0" ? version : "1.1",
    headers: parseFields(fields, offset + startLine.length + 2),
    offset,
  };
}

function isPersistent({ version, headers }: Head): boolean {
  const options = listOf(headers, "connection");
  return !options.includes("close") && (version === "1.1" || options.includes("keep-alive"));
}

function withBody<Fields>(fields: Fields, connection: Feed, head: Head, framing: Framing, options: MessageOptions) {
  const body = new Body(connection, head, framing, options);
  bodies.set(connection.root, body);
  return {
    ...fields,
    version: head.version,
    headers: head.headers,
    body: body.reader,
    get trailers() {
      return body.trailers;
    },
  };
}

/** After a fault there is no telling where the next message begins, so it fails the connection's Reader. */
async function readNext<Message>(
  reader: Reader,
  { signal }: MessageOptions,
  read: (connection: Feed) => Promise<Message>,
): Promise<Message> {
  if (!(reader instanceof Reader)) throw new TypeError("the connection must be a Reader; wrap it with Reader.from()");
  const connection = feedOf(reader);
  try {
    return await connection.abortableBy(signal, async () => {
      await bodies.get(connection.root)?.skip();
      bodies.delete(connection.root);
      return read(connection);
    });
  } catch (error) {
    return connection.fail(error);
  }
}

/**
 * Reads the next request's head from a connection, having skipped what is unread of the last body. Gives `null` at a
 * clean end between messages.
 *
 * @throws CodecError for a head that is malformed, ambiguous or too large. That closes the Reader, so make it with
 * `leaveOpen` if you want to answer 400.
 */
export function readRequest(reader: Reader, options: MessageOptions = {}): Promise<HttpRequest | null> {
  return readNext(reader, options, async (connection) => {
    const found = await readLines(connection, options);
    if (!found) return null;
    const [lines, offset] = found;
    const [, method, target, version] = REQUEST_LINE.exec(lines[0]) ?? [];
    if (!method) throw corrupt("http", offset, 'the request line is not "METHOD target HTTP/1.1"');
    const head = parseHead(lines, offset, version);
    const { headers } = head;
    if (headers.getAll("host").length > 1) throw corrupt("http", offset, "there is more than one Host field");
    const isCurrent = head.version === "1.1";
    const fields = {
      method,
      target,
      keepAlive: isPersistent(head),
      upgrade:
        method === "CONNECT" ||
        (isCurrent && headers.has("upgrade") && listOf(headers, "connection").includes("upgrade")),
      expectsContinue: isCurrent && listOf(headers, "expect").includes("100-continue"),
    };
    return withBody(fields, connection, head, framingOf(head, true), options);
  });
}

/**
 * Reads the next response's head from a connection, having skipped what is unread of the last body, and passing over
 * interim responses but 101. Gives `null` at a clean end between messages.
 *
 * @throws CodecError as {@link readRequest} does.
 * @example
 * const response = await readResponse(Reader.from(socket));
 * console.log(response.status, await response.body.text());
 */
export function readResponse(reader: Reader, options: ResponseOptions = {}): Promise<HttpResponse | null> {
  const method = options.method?.toUpperCase();
  return readNext(reader, options, async (connection) => {
    for (let followsInterim = false; ; followsInterim = true) {
      const found = await readLines(connection, options);
      if (!found && followsInterim)
        throw truncated("http", connection.position, "a response that has only interim heads");
      if (!found) return null;
      const [lines, offset] = found;
      const [, version, code, reason = ""] = STATUS_LINE.exec(lines[0]) ?? [];
      if (!code) throw corrupt("http", offset, 'the status line is not "HTTP/1.1 code reason"');
      const head = parseHead(lines, offset, version);
      const status = Number(code);
      if (status < 200 && status !== 101) {
        options.onInterim?.({ version: head.version, status, reason, headers: head.headers });
        continue;
      }
      const upgrade = status === 101 || (method === "CONNECT" && status < 300);
      const framing =
        upgrade || method === "HEAD" || status === 204 || status === 304 ? NO_BODY : framingOf(head, false);
      const keepAlive = !upgrade && framing.length !== Infinity && isPersistent(head);
      return withBody({ status, reason, keepAlive, upgrade }, connection, head, framing, options);
    }
  });
}
