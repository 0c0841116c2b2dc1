// The ways to choose an archive: pick a file, drop one, give a URL, or take the sample.
import { byId } from "./dom.js";

const fileInput = (file) => ({ name: file.name, file });

function urlInput(text) {
  const { href, host, pathname } = new URL(text);
  const segment = pathname.split("/").at(-1) || host;
  try {
    return { name: decodeURIComponent(segment), url: href };
  } catch {
    return { name: segment, url: href };
  }
}

async function fetchSample() {
  const response = await fetch(new URL("../sample.tar.zst", import.meta.url));
  if (!response.ok) throw new Error(`the sample could not be fetched: HTTP ${response.status}`);
  return fileInput(new File([await response.blob()], "sample.tar.zst"));
}

function listenForFiles(onInput) {
  const picker = byId("file");
  byId("pick").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files[0]) onInput(fileInput(picker.files[0]));
    // Otherwise picking the same file again would not count as a change.
    picker.value = "";
  });

  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop" && event.dataTransfer.files[0]) onInput(fileInput(event.dataTransfer.files[0]));
    });
  }
}

function listenForUrls(onInput) {
  byId("url-form").addEventListener("submit", (event) => {
    event.preventDefault();
    onInput(urlInput(byId("url").value));
  });
  // A link only fills the field in. Otherwise any site could make a visitor download anything, of any size.
  byId("url").value = new URLSearchParams(location.search).get("url") ?? "";
  if (byId("url").value) byId("url").focus();
}

/** An input is `{ name, file }` or `{ name, url }`. */
export function listenForInputs(onInput, onError) {
  byId("sample").addEventListener("click", () => fetchSample().then(onInput, onError));
  listenForFiles(onInput);
  listenForUrls(onInput);
}
