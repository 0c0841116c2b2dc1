/// <reference lib="esnext.disposable" preserve="true" />
import { asBytes, type Bytes } from "../base/arguments.js";
import { concat, NO_BYTES } from "../base/bytes.js";
import type { OutputLimitOptions } from "../base/collector.js";
import { type Codec, CodecRun, type Step } from "./codec.js";
import { ArrayInput, peekView } from "./input.js";

/** What one call of {@link Decoder.decode} did. */
export interface DecodeResult {
  /** How many bytes of the input it consumed: all of them when the status is `"needs-input"`. */
  read: number;
  /** How many bytes it put at the start of the output. */
  written: number;
  status: "needs-input" | "needs-output" | "done";
}

/**
 * The synchronous side of every codec: you bring the input. Use either `push` and `end`, or `decode`, for one stream.
 * After an error every call throws that error again, until `reset()`.
 */
export class Decoder {
  readonly #start: () => Stream;
  #stream: Stream;

  /** @internal */
  constructor(createCodec: () => Codec, options: OutputLimitOptions) {
    this.#start = () => new Stream(createCodec(), options);
    this.#stream = this.#start();
  }

  /** How many bytes of input it has consumed. Once `done`, that is where the stream ended. */
  get position(): number {
    return this.#stream.input.position;
  }

  /** Whether the stream has ended. Input pushed from then on is ignored. */
  get done(): boolean {
    return this.#stream.done;
  }

  /**
   * Adds input, and gives all the output that it completes, as chunks that you own. The work is done as you iterate,
   * so leave `chunk` unchanged until then. Output that you do not take comes from the next call.
   */
  push(chunk: Bytes): IterableIterator<Uint8Array<ArrayBuffer>> {
    const stream = this.#stream;
    stream.check();
    if (stream.ended) throw new TypeError("push() after end(); call reset() to start a new stream");
    stream.add(asBytes(chunk, "chunk"));
    return stream.drain();
  }

  /**
   * Says that no input follows, and gives the rest of the output.
   * @throws CodecError `TRUNCATED`, as you iterate, if the stream is not whole.
   */
  end(): IterableIterator<Uint8Array<ArrayBuffer>> {
    this.#stream.check();
    this.#stream.ended = true;
    return this.#stream.drain();
  }

  /**
   * Decodes from your buffer into your buffer; any lengths work. Pass what was not `read` again, and set `last` when no
   * input follows `input`.
   */
  decode(input: Bytes, output: Bytes, last = false): DecodeResult {
    return this.#stream.decode(asBytes(input, "input"), asBytes(output, "output"), last);
  }

  /** Starts a new stream with the same options. */
  reset(): void {
    this.close();
    this.#stream = this.#start();
  }

  /** Frees the memory now. That also happens at the stream's end, on an error, and once the Decoder is collected. */
  close(): void {
    this.#stream.fail(new TypeError("the Decoder is closed"));
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

/** A codec and the input that has been given for it. */
class Stream {
  readonly input = new ArrayInput();
  ended = false;
  done = false;
  readonly #run: CodecRun;
  readonly #lookAhead: number;
  /** The chunks that follow `input`, from `#queueStart` on. */
  readonly #queue: Uint8Array[] = [];
  #queueStart = 0;
  /** Output that did not fit into the caller's buffer. */
  #unwritten: Uint8Array = NO_BYTES;
  /** How many of the bytes in hand `decode` has reported as read. */
  #carried = 0;
  #failure: { error: unknown } | undefined;

  constructor(codec: Codec, options: OutputLimitOptions) {
    this.#run = new CodecRun(codec, options);
    this.#lookAhead = codec.lookAhead;
  }

  check(): void {
    if (this.#failure) throw this.#failure.error;
  }

  fail(error: unknown): void {
    this.#failure ??= { error };
    this.#run.close();
  }

  add(chunk: Uint8Array): void {
    if (chunk.length > 0 && !this.done) this.#queue.push(chunk);
  }

  *drain(): Generator<Uint8Array<ArrayBuffer>> {
    for (let step = this.#step(); typeof step !== "string"; step = this.#step()) yield step.slice();
  }

  decode(input: Uint8Array, output: Uint8Array, last: boolean): DecodeResult {
    this.check();
    const inputPosition = this.input.position + this.#carried;
    this.input.exclusive = false;
    this.ended = last;
    this.add(input);
    const [written, status] = this.#write(output);
    if (status === "needs-input") {
      this.#carried = this.input.available;
      return { read: input.length, written, status };
    }
    // The caller may now reuse the input, and will pass its unread part again: keep no view of it.
    if (this.#unwritten.buffer === input.buffer) this.#unwritten = this.#unwritten.slice();
    const read = this.input.position - inputPosition;
    this.#carried = Math.max(-read, 0);
    this.input.load(read < 0 ? peekView(this.input, -read).slice() : NO_BYTES);
    this.#queue.length = this.#queueStart = 0;
    return { read: Math.max(read, 0), written, status };
  }

  #write(output: Uint8Array): [written: number, status: DecodeResult["status"]] {
    let written = 0;
    try {
      for (;;) {
        const step = this.#unwritten.length > 0 ? this.#unwritten : this.#step();
        if (typeof step === "string") return [written, step];
        const count = Math.min(step.length, output.length - written);
        output.set(step.subarray(0, count), written);
        written += count;
        this.#unwritten = step.subarray(count);
        if (count < step.length) return [written, "needs-output"];
      }
    } catch (error) {
      // Good output goes first; the next call throws.
      if (written > 0) return [written, "needs-output"];
      throw error;
    }
  }

  #step(): Step {
    this.check();
    try {
      for (;;) {
        this.input.last = this.ended && this.#queue.length === 0;
        const step = this.#run.step(this.input);
        this.done = step === "done";
        if (step !== "needs-input" || !this.#refill()) return step;
      }
    } catch (error) {
      this.fail(error);
      throw error;
    }
  }

  /** Puts the next chunk in hand, behind the few bytes that the codec left. Says whether there was one. */
  #refill(): boolean {
    const left = this.input.available > 0 ? peekView(this.input) : NO_BYTES;
    if (this.#queue.length === 0) {
      this.input.load(left.length > 0 ? left.slice() : left);
      return false;
    }
    const chunk = this.#queue[this.#queueStart];
    // Joining costs a copy, so it takes only what gets the codec across the seam.
    const taken = left.length > 0 ? chunk.subarray(0, this.#lookAhead - left.length) : chunk;
    this.input.load(left.length > 0 ? concat([left, taken]) : chunk);
    if (taken.length < chunk.length) this.#queue[this.#queueStart] = chunk.subarray(taken.length);
    else if (++this.#queueStart === this.#queue.length) this.#queue.length = this.#queueStart = 0;
    return true;
  }
}
