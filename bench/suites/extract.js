// Whole processes, as a user of a command line waits for them.
import { join } from "node:path";
import { corpusPath, hasProgram } from "../corpus.js";
import { millrace, NODE_ALONE, nodeAlone, scratchFolder, script, timeCommands } from "../processes.js";

function commandsFor(archive, out) {
  const [from, to] = [archive, out].map((path) => JSON.stringify(path));
  const piped = (sink) =>
    `require("stream/promises").pipeline(fs.createReadStream(${from}), zlib.createGunzip(), ${sink})`;
  const npmPeers = {
    tar: script(`require("tar").x({ file: ${from}, cwd: ${to}, sync: true })`),
    "modern-tar": script(`import("modern-tar/fs").then(({ unpackTar }) => ${piped(`unpackTar(${to})`)})`),
    "tar-fs": script(piped(`require("tar-fs").extract(${to})`)),
  };
  return {
    "millrace extract": millrace("extract", archive, "-C", out),
    ...(archive.endsWith(".tgz") && npmPeers),
    ...(hasProgram("tar") && hasProgram("zstd") && { "GNU tar": ["tar", "-xf", archive, "-C", out] }),
    ...nodeAlone,
  };
}

export default async function* () {
  const out = join(scratchFolder(), "out");
  for (const ending of ["tgz", "3.tar.zst"]) {
    const rows = {};
    for (const name of ["date-fns", "typescript"]) {
      const times = await timeCommands(commandsFor(await corpusPath(`${name}.${ending}`), out), out);
      rows[name] = { ...times, "millrace less start": times["millrace extract"] - times[NODE_ALONE] };
    }
    const ratios = [
      { ours: "millrace extract", peers: ["tar", "modern-tar", "tar-fs"], on: "date-fns" },
      { ours: "millrace less start", peers: ["GNU tar"] },
    ];
    yield {
      title: `Extracting ${ending === "tgz" ? ".tgz" : ".tar.zst"}, whole process`,
      unit: "ms",
      isTime: true,
      rows,
      ratios,
    };
  }
}
