// The ways in which callers drive Readers and Decoders.
import { joinAll } from "./bytes.js";

export async function readThrough(reader, size) {
  const into = new Uint8Array(size);
  const pieces = [];
  for (let count = await reader.read(into); count > 0; count = await reader.read(into)) {
    pieces.push(into.slice(0, count));
  }
  return joinAll(pieces);
}

export function pushAll(decoder, chunks) {
  const pieces = [];
  for (const chunk of chunks) pieces.push(...decoder.push(chunk));
  return joinAll([...pieces, ...decoder.end()]);
}

/** Drives `decode` as a caller does who has one buffer for input and one for output. */
export function decodeThrough(decoder, input, inputSize, outputSize) {
  const output = new Uint8Array(outputSize);
  const pieces = [];
  for (let consumed = 0; ; ) {
    const chunk = input.slice(consumed, consumed + inputSize);
    const { read, written, status } = decoder.decode(chunk, output, consumed + inputSize >= input.length);
    chunk.fill(0xaa);
    consumed += read;
    pieces.push(output.slice(0, written));
    if (status === "done") return { output: joinAll(pieces), consumed };
    if (status === "needs-input" ? read !== chunk.length : written === 0) throw new Error(`stuck at ${status}`);
  }
}
