import type { Reader } from "../../stream/reader.js";
import { TarEntry } from "../tar/entry.js";
import type { ZipFields } from "./directory.js";

/** A member of a zip archive. To users it is a `TarEntry`. */
export class ZipEntry extends TarEntry {
  readonly #fields: ZipFields;

  constructor(fields: ZipFields, openBody: () => Reader) {
    super(fields, openBody);
    this.#fields = fields;
  }

  override get rawPath(): Uint8Array<ArrayBuffer> {
    return this.#fields.path.inCodePage ?? super.rawPath;
  }

  get header(): ZipFields["header"] {
    return this.#fields.header;
  }
}
