// Loaded into a process to learn its peak memory.
const { writeSync } = require("node:fs");
const { peakResidentSize } = require("../test/support/peak.cjs");

process.on("exit", () => writeSync(2, String(peakResidentSize())));
