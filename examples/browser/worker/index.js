// All that uses millrace is in this folder, and runs off the main thread.
import { readStreamEntry, readZipEntry } from "./read-entry.js";
import { scan } from "./scan.js";

const JOBS = { scan, readStreamEntry, readZipEntry };

self.onmessage = async ({ data: { id, name, input } }) => {
  try {
    postMessage({ id, result: await JOBS[name](input, (progress) => postMessage({ id, progress })) });
  } catch (error) {
    postMessage({ id, error: error.message });
  }
};
