// Holds the built package to surface.js.
import { describe, expect, it } from "vitest";
import { projectWithPackage } from "./project.js";
import { COMMANDS, EXPORTS, MAIN_FLAGS, MEMBERS, TYPES } from "./surface.js";

const project = projectWithPackage();
const ENTRIES = Object.keys(EXPORTS);
const PORTABLE_ENTRIES = ENTRIES.filter((entry) => entry !== "millrace/node");

const namesIn = (table, entry) => (entry === "millrace" ? PORTABLE_ENTRIES : [entry]).flatMap((each) => table[each]);

function typecheckLines(lines) {
  project.write("surface.ts", lines.join("\n"));
  project.typecheck("surface.ts", { types: ["node"] });
}

describe("the library", () => {
  it.each(ENTRIES)("%s exports what is listed, and no more", (entry) => {
    const script = `console.log(JSON.stringify(Object.keys(await import("${entry}"))))`;
    const names = JSON.parse(project.node("--input-type=module", "--eval", script));
    expect(names.toSorted()).toEqual(namesIn(EXPORTS, entry).toSorted());
  });

  it("declares every export and every listed type", () => {
    const importAll = (entry, index) => {
      const names = [...namesIn(EXPORTS, entry), ...namesIn(TYPES, entry)];
      return `import type { ${names.map((name) => `${name} as ${name}${index}`)} } from "${entry}";`;
    };
    typecheckLines(ENTRIES.map(importAll));
  });

  // By their types, since a prototype does not show fields.
  it("gives its classes the listed members", () => {
    const keyOf = (member) => (member.startsWith("Symbol.") ? member : `"${member}"`);
    const use = ([name, members]) => `(it: all.${name}) => [${members.map((member) => `it[${keyOf(member)}]`)}];`;
    typecheckLines(['import * as all from "millrace";', "all.Reader.from;", ...Object.entries(MEMBERS).map(use)]);
  });
});

describe("the command line", () => {
  const help = (...command) => project.node("node_modules/millrace/dist/cli.cjs", ...command, "--help");
  const flagsIn = (text) => text.match(/(?<=^ +)(-\w, )?--[\w-]+/gm).map((flag) => flag.replace(" ", ""));

  it("has the listed commands, and flags of its own", () => {
    const commands = help().split("Commands:")[1].split("\n\n")[0];
    expect(commands.match(/(?<=^ +)\w+/gm)).toEqual(Object.keys(COMMANDS));
    expect(flagsIn(help())).toEqual(MAIN_FLAGS);
  });

  it.each(Object.entries(COMMANDS))("%s has the listed flags", (command, flags) => {
    expect(flagsIn(help(command)).toSorted()).toEqual(flags.toSorted());
  });
});
