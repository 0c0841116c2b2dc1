import { JobRunner } from "./jobs.js";

/** The archive that is shown, and the Workers that read it. */
export class Archive {
  #input;
  #closing = new AbortController();
  #scanner = new JobRunner(this.#closing.signal);
  #isZip = false;

  constructor(input) {
    this.#input = input;
  }

  async scan(onProgress) {
    try {
      const { copy } = await this.#scanner.run("scan", this.#input, (progress) => {
        this.#isZip = progress.format === "zip";
        onProgress(progress);
      });
      if (copy) this.#input = { file: copy };
    } finally {
      if (!this.#isZip) this.#scanner.stop();
    }
  }

  /** An entry's first `length` bytes, or all of them, as a Blob. */
  read(entry, { length, signal } = {}) {
    const request = { input: this.#input, entry, length };
    if (this.#isZip) return this.#scanner.run("readZipEntry", request);
    // A stream is read again. In a Worker of its own that never waits for the scan, and an abort takes effect at once.
    const reader = new JobRunner(signal);
    return reader.run("readStreamEntry", request).finally(() => reader.stop());
  }

  close() {
    this.#closing.abort();
  }
}
