// The pane beside the list: the selected entry's facts, its preview and its Save button.
import { byId, element } from "./dom.js";
import { formatFacts, formatSize, printable } from "./format.js";
import { runJob } from "./jobs.js";
import { note, previewOf } from "./preview.js";

/** A download has no event that says it no longer needs its URL. */
const DOWNLOAD_URL_LIFETIME_MS = 60_000;

let previewing;

function reset(title, facts, message) {
  previewing?.abort();
  byId("entry-path").textContent = title;
  byId("entry-facts").textContent = facts;
  byId("preview").replaceChildren(note(message));
  byId("save").hidden = true;
}

function factsOf({ type, size, mode, mtimeMs }) {
  return formatFacts(
    type === "file" ? formatSize(size) : type,
    mode !== undefined && `mode ${mode.toString(8).padStart(4, "0")}`,
    mtimeMs !== undefined && new Date(mtimeMs).toLocaleString(undefined, { hourCycle: "h23" }),
  );
}

async function save(file, entry) {
  byId("save").disabled = true;
  try {
    const href = URL.createObjectURL(await runJob("readEntry", { file, entry }));
    element("a", { href, download: printable(entry.path.split("/").at(-1)) }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_URL_LIFETIME_MS);
  } finally {
    byId("save").disabled = false;
  }
}

export function clearEntry() {
  reset("Preview", "", "Choose an entry to see it.");
}

export async function showEntry(file, entry, onError) {
  reset(printable(entry.path), factsOf(entry), "Reading…");
  byId("save").hidden = entry.type !== "file";
  byId("save").onclick = () => save(file, entry).catch(onError);

  previewing = new AbortController();
  const { signal } = previewing;
  const read = (length) => runJob("readEntry", { file, entry, length }, { signal });
  const preview = await previewOf(entry, read).catch((error) => [note(error.message)]);
  if (!signal.aborted) byId("preview").replaceChildren(...preview);
}
