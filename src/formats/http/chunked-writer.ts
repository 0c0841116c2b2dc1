import { asBytes, type Bytes, checkInteger } from "../../base/arguments.js";
import { concat, KIB } from "../../base/bytes.js";
import { ByteBuilder } from "../../codec/byte-builder.js";
import { type Sink, type SinkWriter, sinkWriterOf } from "../../stream/sinks/index.js";
import { isFieldValue, isToken } from "./headers.js";

/** The option of {@link ChunkedWriter}. */
export interface ChunkedWriterOptions {
  /** How much it gathers before it sends a chunk unasked. Default: 16 KiB. */
  bufferSize?: number;
}

type Trailers = Iterable<readonly [name: string, value: string]> | Readonly<Record<string, string>>;

const DEFAULT_CHUNK_SIZE = 16 * KIB;
/** A recipient that merged these into the head could be misled about where messages end. */
const FRAMING_FIELD = /^(content-length|transfer-encoding)$/i;

const latin1 = (text: string) => Uint8Array.from(text, (character) => character.charCodeAt(0));

function formatTrailers(trailers: Trailers): string {
  const fields = Symbol.iterator in trailers ? [...trailers] : Object.entries(trailers);
  const lines = fields.map(([name, value]) => {
    if (!isToken(name) || FRAMING_FIELD.test(name))
      throw new TypeError(`${JSON.stringify(name)} cannot be a trailer's name`);
    if (!isFieldValue(value))
      throw new TypeError(`the trailer ${name} must be a Latin-1 string, with no CR, LF or other control`);
    return `${name}: ${value}\r\n`;
  });
  return lines.join("");
}

/**
 * Writes a chunked body to a sink, which it leaves open for the next message. Await each call to go at the sink's pace;
 * calls that are not awaited are still sent in order. Once the sink has failed, every call rejects with that error.
 *
 * @example
 * const body = new ChunkedWriter(socket);
 * await body.write("data: tick\n\n");
 * await body.flush();
 * await body.end({ "Server-Timing": "total;dur=12" });
 */
export class ChunkedWriter {
  readonly #sink: SinkWriter;
  readonly #bufferSize: number;
  readonly #buffer = new ByteBuilder();
  /** Settles when all that has been sent is taken. */
  #sent: Promise<void> = Promise.resolve();
  #hasEnded = false;

  constructor(sink: Sink, { bufferSize = DEFAULT_CHUNK_SIZE }: ChunkedWriterOptions = {}) {
    this.#bufferSize = checkInteger(bufferSize, "bufferSize");
    this.#sink = sinkWriterOf(sink);
  }

  /** Adds bytes, or a string as UTF-8, to the body. They are copied at once. Writing nothing sends nothing. */
  async write(data: Bytes | string): Promise<void> {
    this.#checkOpen();
    const bytes = typeof data === "string" ? new TextEncoder().encode(data) : asBytes(data, "data");
    if (this.#buffer.length + bytes.length >= this.#bufferSize) return this.#send([this.#buffer.flush(), bytes]);
    this.#buffer.append(bytes);
    return this.#sent;
  }

  /** Sends what it has gathered now. */
  async flush(): Promise<void> {
    this.#checkOpen();
    return this.#send([this.#buffer.flush()]);
  }

  /**
   * Sends the rest, the last chunk and the trailers.
   * @throws TypeError for a trailer that is not valid, with CR or LF, say. Nothing has then been sent.
   */
  async end(trailers: Trailers = []): Promise<void> {
    this.#checkOpen();
    const ending = `0\r\n${formatTrailers(trailers)}\r\n`;
    this.#hasEnded = true;
    return this.#send([this.#buffer.flush()], ending).finally(() => this.#sink.release());
  }

  #checkOpen(): void {
    if (this.#hasEnded) throw new TypeError("the body has ended");
  }

  /** A chunk of size 0 would end the body, so no data makes no chunk. */
  #send(data: Uint8Array[], ending = ""): Promise<void> {
    const size = data.reduce((sum, piece) => sum + piece.length, 0);
    const chunk = size > 0 ? [latin1(`${size.toString(16)}\r\n`), ...data, latin1("\r\n")] : [];
    const bytes = concat([...chunk, latin1(ending)]);
    if (bytes.length > 0) this.#sent = this.#sent.then(() => this.#sink.write(bytes));
    return this.#sent;
  }
}
