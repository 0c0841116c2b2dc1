// The three ways to choose a file: pick it, drop it, or take the sample.
import { byId } from "./dom.js";

async function fetchSample() {
  const response = await fetch(new URL("../sample.tar.zst", import.meta.url));
  if (!response.ok) throw new Error(`the sample could not be fetched: HTTP ${response.status}`);
  return new File([await response.blob()], "sample.tar.zst");
}

export function listenForFiles(onFile, onError) {
  const input = byId("file");
  byId("sample").addEventListener("click", () => fetchSample().then(onFile, onError));
  byId("pick").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    if (input.files[0]) onFile(input.files[0]);
    // Otherwise picking the same file again would not count as a change.
    input.value = "";
  });

  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop" && event.dataTransfer.files[0]) onFile(event.dataTransfer.files[0]);
    });
  }
}
