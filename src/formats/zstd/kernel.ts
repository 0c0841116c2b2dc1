import binary from "../../../build/zstd.wasm";
import { Fault, HEAP_START, STATE_SIZE } from "../../abi/zstd.js";
import { Kernel } from "../../wasm/kernel.js";

/** See assembly/zstd/index.ts. */
export interface ZstdExports {
  resetTables(): void;
  readDictionary(staged: number, size: number): number;
  setHistory(start: number, olderEnd: number, olderLength: number): void;
  decodeBlock(size: number, output: number, maxLength: number): number;
  resetChecksum(): void;
  updateChecksum(start: number, length: number): void;
  finishChecksum(): number;
}

export const zstdKernel = /* @__PURE__ */ new Kernel<ZstdExports>({
  format: "zstd",
  binary,
  stateSize: STATE_SIZE,
  heapStart: HEAP_START,
  // 12 MiB, for the window of level 19. With arithmetic here, esbuild would keep the kernel in bundles that never use it.
  homeHeapSize: 0xc0_0000,
});

export function describeFault(fault: Fault): string {
  const descriptions: Record<Exclude<Fault, Fault.None>, string> = {
    [Fault.LiteralsHeader]: "a block's literals do not fit in it",
    [Fault.HuffmanTree]: "a Huffman tree is invalid",
    [Fault.HuffmanStream]: "a Huffman stream does not match its number of literals",
    [Fault.MissingTable]: "a block repeats a table that was never given",
    [Fault.SequencesHeader]: "a block's sequences header is invalid",
    [Fault.FseTable]: "an FSE table is invalid",
    [Fault.SequencesStream]: "a block's bit stream does not match its number of sequences",
    [Fault.TooFewLiterals]: "a block uses more literals than it has",
    [Fault.TooMuchOutput]: "a block is larger than its frame allows",
    [Fault.ZeroOffset]: "a match has offset 0",
    [Fault.OffsetTooFar]: "a match reaches back before the window",
    [Fault.DictionaryOffsets]: "the repeat offsets lie outside the content",
  };
  return descriptions[fault as keyof typeof descriptions];
}
