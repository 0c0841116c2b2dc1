import { byId, element } from "./dom.js";
import { formatCount, formatNumber, formatSize, printable } from "./format.js";
import { VirtualList } from "./virtual-list.js";

function renderRow({ path, type, size, linkPath }) {
  const text = printable(path);
  const nameStart = text.lastIndexOf("/", text.length - 2) + 1;
  const name = element("b", {}, text.slice(nameStart));
  const row = element(
    "div",
    { className: "row", title: text },
    element("span", {}, text.slice(0, nameStart), name, linkPath && ` → ${printable(linkPath)}`),
    element("span", {}, type === "file" ? formatSize(size) : type === "directory" ? "" : type),
  );
  row.dataset.type = type;
  return row;
}

/** The entries found so far, narrowed by the filter box. */
export class EntryList {
  #entries = [];
  #matches = [];
  #list;

  constructor(onSelect) {
    this.#list = new VirtualList(byId("entries"), { renderRow, onSelect });
    byId("filter").addEventListener("input", () => this.#refilter());
  }

  get isEmpty() {
    return this.#entries.length === 0;
  }

  clear() {
    this.#entries = [];
    byId("filter").value = "";
    this.#refilter();
  }

  add(entries) {
    this.#entries.push(...entries);
    this.#matches.push(...this.#filter(entries));
    this.#list.render();
    this.#showCount();
  }

  #filter(entries) {
    const query = byId("filter").value.toLowerCase();
    return entries.filter(({ path }) => path.toLowerCase().includes(query));
  }

  #refilter() {
    this.#matches = this.#filter(this.#entries);
    this.#list.show(this.#matches);
    this.#showCount();
  }

  #showCount() {
    const all = formatCount(this.#entries.length, "entry", "entries");
    byId("count").textContent = byId("filter").value ? `${formatNumber(this.#matches.length)} of ${all}` : all;
  }
}
