// How Windows spells paths. It needs nothing of Node, so the rules that use it can be tested anywhere.

export const isWindows = globalThis.process?.platform === "win32";

/** A leading slash, drive letter or device prefix. */
export const WINDOWS_ROOT = /^(?:[\\/]{2}[?.][\\/](?:unc[\\/])?|[a-z]:|[\\/])+/i;

export const separatorOf = (windows: boolean) => (windows ? /[\\/]/ : "/");
