// The script of every worker: it takes the kernels that it is given, and answers calls.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { preload } from "../../preload.js";
import { type Answer, buffersOf, type Call, READY } from "./messages.js";
import { TASKS } from "./tasks.js";

const port = parentPort as MessagePort;
const send = (answer: Answer) => port.postMessage(answer, buffersOf(answer.result));

port.on("message", async ({ id, name, argument }: Call) => {
  try {
    send({ id, result: await TASKS[name](argument as never) });
  } catch (error) {
    send({ id, error });
  }
});
void preload(workerData).then(() => send({ id: READY }));
