import { byId } from "./dom.js";
import { EntryList } from "./entry-list.js";
import { clearEntry, showEntry } from "./entry-pane.js";
import { listenForFiles } from "./file-input.js";
import { printable } from "./format.js";
import { runJob } from "./jobs.js";
import { Summary } from "./summary.js";

let current;
const list = new EntryList((entry) => showEntry(current.file, entry, showError));

function showError({ message }) {
  byId("error").textContent = printable(message);
  byId("error").hidden = false;
}

async function openFile(file) {
  current?.scan.abort();
  current = { file, scan: new AbortController() };
  byId("welcome").hidden = byId("error").hidden = true;
  byId("archive").hidden = false;
  list.clear();
  clearEntry();

  const summary = new Summary(file);
  const onProgress = (progress) => {
    list.add(progress.entries);
    summary.update(progress);
  };
  try {
    await runJob("scan", { file }, { signal: current.scan.signal, onProgress });
    summary.finish();
  } catch (error) {
    summary.fail();
    showError(error);
  }
}

listenForFiles(openFile, showError);
