/**
 * Runs one of the jobs in worker/ in a Worker of its own, so that a preview never waits for a scan and an abort takes
 * effect at once. An aborted job is never heard of again.
 */
export function runJob(name, input, { signal, onProgress } = {}) {
  const worker = new Worker(new URL("./worker/index.js", import.meta.url), { type: "module" });
  const stop = () => {
    worker.onmessage = worker.onerror = null;
    worker.terminate();
  };
  signal?.addEventListener("abort", stop);
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => {
      if ("progress" in data) onProgress(data.progress);
      else if ("error" in data) reject(new Error(data.error));
      else resolve(data.result);
    };
    worker.onerror = ({ message = "the Worker did not start" }) => reject(new Error(message));
    worker.postMessage({ name, input });
  }).finally(stop);
}
