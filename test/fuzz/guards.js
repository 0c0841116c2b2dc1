// Watches the kernels' memory while the fuzzer runs.
import { Workspace } from "../../src/wasm/workspace.ts";

const GUARD_SIZE = 128;
const GUARD = 0x5a;
/** Enough to cover what a short input could wrongly read. */
const POISON_SIZE = 8192;

let poison = 0;
/** Where each live workspace's guard bytes are. */
const guards = new Map();

function checkGuard(bytes, start) {
  for (let at = start; at < start + GUARD_SIZE; at++)
    if (bytes[at] !== GUARD) throw new Error("a guard byte was overwritten");
}

function checkAfter(workspace) {
  if (guards.has(workspace)) checkGuard(guards.get(workspace).bytes, workspace.start + workspace.size);
}

// Every range gets guard bytes right behind its last byte, and starts out as another stream might have left it.
const { reserve, release } = Workspace.prototype;
Workspace.prototype.reserve = function (size, keep = 0) {
  checkAfter(this);
  if (size <= this.size) return this.enter();
  const arena = reserve.call(this, size + GUARD_SIZE, keep);
  this.size = size;
  arena.bytes.fill(poison, this.start + keep, this.start + Math.min(size, keep + POISON_SIZE));
  arena.bytes.fill(GUARD, this.start + size, this.start + size + GUARD_SIZE);
  guards.set(this, arena);
  return arena;
};
Workspace.prototype.release = function () {
  checkAfter(this);
  guards.delete(this);
  release.call(this);
};

/**
 * Gives a function that runs `work` with a kernel's memory poisoned by a byte, and checks the guards. If anything of
 * another stream's got into the outcome, that would differ with the byte. `inputs` are where the kernel takes input.
 */
export function guarded(kernel, inputs) {
  // It lies between the kernel's scratch space and the streams that come after it.
  const neighbour = new Workspace(kernel);
  neighbour.reserve(GUARD_SIZE).bytes.fill(GUARD, neighbour.start, neighbour.start + GUARD_SIZE);
  const { bytes } = kernel.home;
  const scratchEnd = kernel.spec.heapStart - GUARD_SIZE;
  return async (byte, work) => {
    poison = byte;
    for (const [start, end] of inputs) bytes.fill(byte, start, end);
    bytes.fill(GUARD, scratchEnd, kernel.spec.heapStart);
    const live = guards.size;
    const outcome = await work();
    checkGuard(bytes, scratchEnd);
    checkGuard(bytes, neighbour.start);
    if (guards.size > live) throw new Error("a workspace was not released");
    return outcome;
  };
}
