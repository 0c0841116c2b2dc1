import type { Work } from "../../../base/work.js";
import type { Tasks } from "./tasks.js";

/** A call, and its answer, as they cross between threads. The first answer, to no call, says that the worker is ready. */
export interface Call {
  id: number;
  name: keyof Tasks;
  argument: unknown;
}
export interface Answer {
  id: number;
  result?: unknown;
  error?: unknown;
}
export const READY = 0;

/** Says that the worker has done all that it can about the calls up to this one. Any that are unanswered need another. */
export interface Idle {
  idleAfter: number;
}

/** The arrays among a message's own fields are moved, not copied, so they must own their buffers. */
export function buffersOf(message: unknown): ArrayBuffer[] {
  const views = Object.values(message ?? {}).filter((value) => ArrayBuffer.isView(value));
  return [...new Set(views.map(({ buffer }) => buffer as ArrayBuffer))];
}

export type Argument<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
export type Result<Name extends keyof Tasks> =
  ReturnType<Tasks[Name]> extends Work<infer Value> ? Value : Awaited<ReturnType<Tasks[Name]>>;
