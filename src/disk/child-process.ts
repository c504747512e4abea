/** Loaded at first use: most runs start no process. */
export function childProcess(): typeof import("node:child_process") {
  return require("node:child_process");
}
