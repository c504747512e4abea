import { DotError } from "../model/errors.js";
import type { AbsolutePath } from "../model/paths.js";
import { Git } from "./git.js";

/** Shows two files in the user's difftool, or in the one of this name, and waits for it. */
export function runDifftool(left: AbsolutePath, right: AbsolutePath, name?: string): void {
  const flags = ["--no-index", "--no-prompt", ...(name ? [`--tool=${name}`] : [])];
  // git runs outside any repo, so that only the user's own config counts.
  const git = new Git("/", { policy: { "core.autocrlf": "false" } });
  // It exits with 1 if the files differ.
  if (git.attached(["difftool", ...flags, "--", left, right]) <= 1) return;
  throw new DotError(
    "tool-failed",
    "git could not run the difftool",
    "choose one with `git config --global diff.tool <name>`; `git difftool --tool-help` lists them",
  );
}
