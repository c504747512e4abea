import { lstat } from "../disk/read.js";
import type { Problem } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { readOnlyGit } from "./checkout.js";
import { dotFile } from "./locate.js";
import { readNote, removeNote, writeNote } from "./notes.js";

// A host that cannot pull or push parts from the others, although all of its files look right. The
// reason is kept until a sync works, so that `drift`, `doctor` and the other hosts can tell.

export type Direction = "pull" | "push";

interface Loss {
  readonly problem: Problem;
  readonly paths: readonly Path[];
}

/** Without a problem, that direction works again. */
export function noteStuck(top: Path, direction: Direction, problem: Problem | undefined): void {
  const note = dotFile(top, `stuck-${direction}`);
  if (problem) writeNote(note, problem);
  else removeNote(note);
}

/** Undefined too once the user has brought the checkout level with its remote by hand. */
export function whyStuck(top: Path): Problem | undefined {
  const [pull, push] = ["pull", "push"].map((it) => readNote<Problem>(dotFile(top, `stuck-${it}`)));
  if (!pull && !push) return undefined;
  const status = [
    "status",
    "--porcelain=v2",
    "--branch",
    "--ahead-behind",
    "--untracked-files=all",
  ];
  const lines = readOnlyGit(top).ask(status)?.split("\n") ?? ["unknown"];
  const isLevel = !lines.some((line) => /^# branch\.(?:ab (?!\+0 -0)|head \(detached)/.test(line));
  const isFollowing = isLevel && lines.some((line) => line.startsWith("# branch.ab"));
  if (pull && !isFollowing) return pull;
  return isLevel && lines.every((line) => line.startsWith("#")) ? undefined : push;
}

/** After `sync` has refused a loss of sources, no other command may act on it either. */
export function noteLoss(top: Path, loss: Loss | undefined): void {
  if (loss) writeNote(dotFile(top, "stuck-loss"), loss);
  else removeNote(dotFile(top, "stuck-loss"));
}

/** Undefined once any of the lost files is back. */
export function unconfirmedLoss(top: Path): Problem | undefined {
  const loss = readNote<Loss>(dotFile(top, "stuck-loss"));
  return loss?.paths.some((path) => lstat(path)?.size) ? undefined : loss?.problem;
}
