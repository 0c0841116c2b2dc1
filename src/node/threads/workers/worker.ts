// The script of every worker: it takes the kernels that it is given, and answers calls.
import { clearImmediate, setImmediate } from "node:timers";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { preload } from "../../../preload.js";
import { type Answer, buffersOf, type Call, type Idle, READY } from "./messages.js";
import { runTask } from "./tasks.js";

const port = parentPort as MessagePort;
const send = (answer: Answer) => port.postMessage(answer, buffersOf(answer.result));
let idling: NodeJS.Immediate | undefined;

/** A task waits for nothing but another call, so by the event loop's next turn it has gone as far as it can. */
function reportIdle(idleAfter: number): void {
  clearImmediate(idling);
  idling = setImmediate(() => port.postMessage({ idleAfter } satisfies Idle));
}

port.on("message", async ({ id, name, argument }: Call) => {
  reportIdle(id);
  try {
    send({ id, result: await runTask(name, argument as never) });
  } catch (error) {
    send({ id, error });
  }
});
void preload(workerData).then(() => {
  send({ id: READY });
  reportIdle(READY);
});
