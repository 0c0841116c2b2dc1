import { onTestFinished } from "vitest";
import { Arena } from "../../src/wasm/arena.ts";

/** Counts the workspaces in use, and overwrites one as it is freed, as the next stream to get it would. */
export function watchWorkspaces() {
  const { allocate, free } = Arena.prototype;
  const inUse = new Set();
  Arena.prototype.allocate = function (size) {
    const region = allocate.call(this, size);
    if (region) inUse.add(region);
    return region;
  };
  Arena.prototype.free = function (region) {
    inUse.delete(region);
    this.bytes.fill(0xee, region.start, region.start + region.size);
    free.call(this, region);
  };
  onTestFinished(() => Object.assign(Arena.prototype, { allocate, free }));
  return inUse;
}
