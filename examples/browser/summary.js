// The card above the list: a file's name, its layers, and how far and how fast the scan goes.
import { byId, element } from "./dom.js";
import { formatCount, formatFacts, formatSize, formatTime, printable } from "./format.js";

const layer = (name, ...facts) =>
  element("li", {}, element("strong", {}, name), element("span", {}, formatFacts(...facts)));

function layersOf(file, { compression, isTar, size, entryCount, frameCount, windowSize }) {
  const frames = frameCount && formatCount(frameCount, compression === "zstd" ? "frame" : "member");
  const outer = layer(compression, formatSize(file.size), frames, windowSize && `${formatSize(windowSize)} window`);
  const inner = layer(isTar ? "tar" : "data", formatSize(size), isTar && formatCount(entryCount, "entry", "entries"));
  return compression ? [outer, inner] : [inner];
}

function verdictOf({ compression, uncheckedFrames }) {
  if (!compression) return "Headers verified";
  return uncheckedFrames > 0 ? "Read whole, but it lacks a checksum" : "Checksums verified";
}

export class Summary {
  #file;
  #progress;

  constructor(file) {
    this.#file = file;
    byId("name").textContent = printable(file.name);
    byId("progress").value = 0;
    byId("layers").replaceChildren();
    byId("warnings").replaceChildren();
    this.#setStatus("reading", "Reading");
  }

  update(progress) {
    this.#progress = progress;
    byId("progress").value = progress.read / this.#file.size;
    byId("layers").replaceChildren(...layersOf(this.#file, progress));
    byId("warnings").replaceChildren(...progress.warnings.map((warning) => element("li", {}, printable(warning))));
    this.#setStatus("reading", `Reading, ${Math.floor(100 * byId("progress").value)}%`, ...this.#pace());
  }

  finish() {
    byId("progress").value = 1;
    this.#setStatus("done", verdictOf(this.#progress), ...this.#pace());
  }

  fail() {
    this.#setStatus("failed", "Stopped at an error", this.#progress?.entryCount && "the entries below may be damaged");
  }

  #pace() {
    const { size, elapsedMs } = this.#progress;
    return [formatTime(elapsedMs), `${formatSize((1000 * size) / Math.max(elapsedMs, 1))}/s`];
  }

  #setStatus(state, ...facts) {
    byId("summary").dataset.state = state;
    byId("status").textContent = formatFacts(...facts);
  }
}
