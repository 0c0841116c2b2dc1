const FOLDER = "../../test-vectors/";

/** A file of test-vectors/, in Node or in a browser. */
export async function loadVector(name) {
  if (!globalThis.process?.versions?.node) {
    return new Uint8Array(await (await fetch(`/test-vectors/${name}`)).arrayBuffer());
  }
  const { readFileSync } = await import("node:fs");
  return new Uint8Array(readFileSync(new URL(FOLDER + name, import.meta.url)));
}

export const manifest = JSON.parse(new TextDecoder().decode(await loadVector("manifest.json")));

/** The manifest's `[name, answer]` pairs for one format. */
export const vectorsOf = (format) => Object.entries(manifest).filter(([name]) => name.startsWith(`${format}/`));

export async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
