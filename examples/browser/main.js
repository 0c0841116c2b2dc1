import { Archive } from "./archive.js";
import { byId } from "./dom.js";
import { EntryList } from "./entry-list.js";
import { clearEntry, showEntry } from "./entry-pane.js";
import { printable } from "./format.js";
import { listenForInputs } from "./inputs.js";
import { Summary } from "./summary.js";

let archive;
const list = new EntryList((entry) => showEntry(archive, entry, showError));

function showError({ message }) {
  byId("error").textContent = printable(message);
  byId("error").hidden = false;
}

/** Where there are no entries to show, the place to drop a file comes back. */
function showPanes(areShown) {
  byId("welcome").hidden = areShown;
  byId("archive").hidden = false;
  byId("archive").classList.toggle("bare", !areShown);
}

async function open(input) {
  archive?.close();
  archive = new Archive(input);
  byId("error").hidden = true;
  if (input.file) byId("url").value = "";
  showPanes(true);
  list.clear();
  clearEntry();

  const summary = new Summary(input);
  try {
    await archive.scan((progress) => {
      list.add(progress.entries);
      summary.update(progress);
    });
    summary.finish();
  } catch (error) {
    summary.fail();
    showPanes(!list.isEmpty);
    showError(error);
  }
}

listenForInputs(open, showError);
