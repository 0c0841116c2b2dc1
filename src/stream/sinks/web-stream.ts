import type { FailureListener, SinkWriter } from "./sink-writer.js";

export function webStreamWriter(stream: WritableStream, onFailure?: FailureListener): SinkWriter {
  const writer = stream.getWriter();
  let isReleased = false;
  writer.closed.catch((error) => isReleased || onFailure?.(error));
  return {
    write: (chunk) => writer.write(chunk),
    end: () => writer.close(),
    abort: (error) => void writer.abort(error).catch(() => {}),
    release() {
      isReleased = true;
      writer.releaseLock();
    },
  };
}
