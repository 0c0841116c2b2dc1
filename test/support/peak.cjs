const { existsSync, readFileSync } = require("node:fs");

/** This process's peak memory in bytes. On Linux maxRSS starts at the parent's, so /proc is asked first. */
exports.peakResidentSize = () => {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return 1024 * (/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
};
