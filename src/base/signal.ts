import { typeName } from "./arguments.js";

type Listener = (reason: unknown) => void;

interface Audience {
  readonly listeners: Set<Listener>;
  tellAll(): void;
}

/** A signal gets one listener however many streams share it, since Node warns of a leak at the eleventh. */
const audiences = /* @__PURE__ */ new WeakMap<AbortSignal, Audience>();

export function checkSignal(signal: unknown): AbortSignal | undefined {
  if (!signal) return undefined;
  if (typeof (signal as AbortSignal).addEventListener === "function") return signal as AbortSignal;
  throw new TypeError(`signal must be an AbortSignal, not ${typeName(signal)}`);
}

/** A polyfill's signal may have no reason. */
function reasonOf({ reason }: AbortSignal): unknown {
  return reason !== undefined ? reason : Object.assign(new Error("the operation was aborted"), { name: "AbortError" });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw reasonOf(signal);
}

/** Calls `listener` when `signal` aborts, or now if it has. Gives the function that stops listening. */
export function onAbort(signal: AbortSignal, listener: Listener): () => void {
  if (signal.aborted) {
    listener(reasonOf(signal));
    return () => {};
  }
  const { listeners, tellAll } = audiences.get(signal) ?? createAudience(signal);
  if (listeners.size === 0) signal.addEventListener("abort", tellAll);
  // The same function may be subscribed twice, and each is ended by itself.
  const own: Listener = (reason) => listener(reason);
  listeners.add(own);
  return () => {
    if (listeners.delete(own) && listeners.size === 0) signal.removeEventListener("abort", tellAll);
  };
}

function createAudience(signal: AbortSignal): Audience {
  const listeners = new Set<Listener>();
  const tellAll = () => {
    for (const listener of listeners) listener(reasonOf(signal));
  };
  audiences.set(signal, { listeners, tellAll });
  return { listeners, tellAll };
}
