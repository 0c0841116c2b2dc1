// All that uses millrace is in this folder, and runs off the main thread.
import { readEntry } from "./read-entry.js";
import { scan } from "./scan.js";

const JOBS = { scan, readEntry };

self.onmessage = async ({ data: { name, input } }) => {
  try {
    postMessage({ result: await JOBS[name](input, (progress) => postMessage({ progress })) });
  } catch (error) {
    postMessage({ error: error.message });
  }
};
