// A user's project with the built package and the files of programs/, and what they must give under any host.
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { projectWithPackage, SAMPLE } from "../package/project.js";
import { MAIN_RESULTS, SMOKE_RESULTS } from "../package/smoke-results.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The path of a file of one of this folder's packages. */
export const installed = (path) => here(`node_modules/${path}`);

export const PORTABLE_RESULTS = {
  ...SMOKE_RESULTS,
  abort: "stop",
  blob: "hello",
  response: "hello",
  stream: "hello",
  webSink: "hello",
  fitfulSink: "hello",
  lines: ["a", "b"],
  paths: ["a", "b"],
};

export const NODE_RESULTS = {
  ...PORTABLE_RESULTS,
  missingFile: "ENOENT",
  sinkError: "EISDIR",
  extract: MAIN_RESULTS.extract,
  neverEnding: "hello",
};

export function hostProject() {
  const project = projectWithPackage();
  cpSync(here("programs"), project.path(), { recursive: true });
  cpSync(SAMPLE, project.path("sample.tar.zst"));
  return project;
}
