import binary from "../../../build/bzip2.wasm";
import { HEAP_START, STATE_SIZE, Status } from "../../abi/bzip2.js";
import { Kernel } from "../../wasm/kernel.js";

/** See assembly/bzip2/index.ts. */
export interface Bzip2Exports {
  startBlock(): void;
  read(size: number, carry: number, carried: number, workspace: number, maxLength: number): Status;
  bitsLeft(): number;
  blockLength(): number;
  unsort(links: number, length: number, originRow: number): void;
  expand(start: number, end: number, output: number, outputEnd: number): number;
  expandedTo(): number;
  updateCrc(register: number, start: number, end: number): number;
}

export const bzip2Kernel = /* @__PURE__ */ new Kernel<Bzip2Exports>({
  format: "bzip2",
  binary,
  stateSize: STATE_SIZE,
  heapStart: HEAP_START,
  // Room for two streams with the largest blocks.
  homeHeapSize: 8 << 20,
});

export function describeFault(status: Status): string {
  const descriptions: Partial<Record<Status, string>> = {
    [Status.NeedsRoom]: "a block is larger than its stream allows",
    [Status.NoBytes]: "a block uses no byte values",
    [Status.CodeCount]: "a block does not have 2 to 6 Huffman codes",
    [Status.Selector]: "a selector names no Huffman code",
    [Status.CodeLength]: "a Huffman code's length is not 1 to 20",
    [Status.TooFewSelectors]: "a block has too few selectors",
    [Status.InvalidCode]: "a Huffman code is invalid",
  };
  return descriptions[status] as string;
}
