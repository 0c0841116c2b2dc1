import * as fs from "node:fs";
import { millrace, temporaryFolder } from "./node.js";
import { contentsOf } from "./tree.js";

/** A folder with these files, and a way to run the CLI in it. Its arguments are an array, or words in a string. */
export function cliFolder(files = {}) {
  const at = temporaryFolder();
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(at(name), content);
  return {
    at,
    run: (args, options) => millrace(typeof args === "string" ? args.split(" ") : args, { cwd: at(), ...options }),
    /** All but the files that it began with, unless they have changed. */
    changes: () =>
      Object.fromEntries(
        Object.entries(contentsOf(at())).filter(([name, text]) => text !== Buffer.from(files[name] ?? "\0").toString()),
      ),
  };
}
