import type { Problem } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { readOnlyGit } from "./checkout.js";
import { dotFile } from "./locate.js";
import { readNote, removeNote, writeNote } from "./notes.js";
import { commitOf } from "./objects.js";

// A host that cannot pull falls behind although all of its files look right. The reason is kept
// until a pull works, so that `drift`, `doctor` and the other hosts can tell.

const NOTE = "stuck.json";

export function recordStuck(top: Path, problem: Problem): void {
  writeNote(dotFile(top, NOTE), problem);
}

export function clearStuck(top: Path): void {
  removeNote(dotFile(top, NOTE));
}

/** Undefined too once the user has brought the branch level with its remote by hand. */
export function whyStuck(top: Path): Problem | undefined {
  const problem = readNote<Problem>(dotFile(top, NOTE));
  if (!problem || problem.code === "submodule") return problem;
  const git = readOnlyGit(top);
  const upstream = commitOf(git, "@{upstream}");
  return upstream && upstream === commitOf(git, "HEAD") ? undefined : problem;
}
