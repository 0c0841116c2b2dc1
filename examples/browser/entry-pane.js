// The pane beside the list: the selected entry's facts, its preview and its Save button.
import { byId, element } from "./dom.js";
import { formatFacts, formatSize, printable } from "./format.js";
import { note, previewOf } from "./preview.js";

/** A download has no event that says it no longer needs its URL. */
const DOWNLOAD_URL_LIFETIME_MS = 60_000;

let previewing;

function showCheck(state, text) {
  byId("entry-check").dataset.state = state;
  byId("entry-check").textContent = text;
}

function reset(title, facts, message) {
  previewing?.abort();
  byId("entry-path").textContent = title;
  byId("entry-facts").textContent = facts;
  byId("preview").replaceChildren(note(message));
  byId("save").hidden = true;
  byId("save").disabled = false;
  showCheck("", "");
}

function factsOf({ type, size, mode, mtimeMs }) {
  return formatFacts(
    type === "file" ? formatSize(size) : type,
    mode !== undefined && `mode ${mode.toString(8).padStart(4, "0")}`,
    mtimeMs !== undefined && new Date(mtimeMs).toLocaleString(undefined, { hourCycle: "h23" }),
  );
}

async function save(archive, entry) {
  byId("save").disabled = true;
  try {
    const href = URL.createObjectURL(await archive.read(entry));
    element("a", { href, download: printable(entry.path.split("/").at(-1)) }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_URL_LIFETIME_MS);
  } finally {
    byId("save").disabled = false;
  }
}

export function clearEntry() {
  reset("Preview", "", "Choose an entry to see it.");
}

export async function showEntry(archive, entry, onError) {
  reset(printable(entry.path), factsOf(entry), "Reading…");
  byId("save").hidden = entry.type !== "file";
  byId("save").onclick = () => save(archive, entry).catch(onError);

  previewing = new AbortController();
  const { signal } = previewing;
  const read = async (length) => {
    const blob = await archive.read(entry, { length, signal });
    if (entry.hasCrc && !signal.aborted) {
      if (length === entry.size) showCheck("good", "CRC verified");
      else showCheck("", "CRC not checked");
    }
    return blob;
  };
  const preview = await previewOf(entry, read).catch((error) => [note(error.message, "failure")]);
  if (!signal.aborted) byId("preview").replaceChildren(...preview);
}
