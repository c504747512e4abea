import type { Problem } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { removeFile } from "../system/files.js";
import { lstat } from "../system/read.js";
import { readOnlyGit } from "./checkout.js";
import { dotFile } from "./locate.js";
import { readNote, writeNote } from "./notes.js";
import { untrackedFiles } from "./status.js";

// A host that cannot pull or push falls behind the others, although all of its files look right.
// The reason is stored until a sync works, so that `drift`, `doctor` and the other hosts can show
// it.

export type Direction = "pull" | "push";

interface Loss {
  readonly problem: Problem;
  readonly paths: readonly Path[];
}

/** Stores why a pull or a push failed. No problem means that it works again. */
export function saveSyncProblem(
  top: Path,
  direction: Direction,
  problem: Problem | undefined,
): void {
  const note = dotFile(top, `stuck-${direction}`);
  if (problem) writeNote(note, problem);
  else removeFile(note);
}

/**
 * The stored problem; undefined if there is none, or if the user has synced the checkout by hand.
 */
export function readSyncProblem(top: Path): Problem | undefined {
  const [pull, push] = ["pull", "push"].map((it) => readNote<Problem>(dotFile(top, `stuck-${it}`)));
  if (!pull && !push) return undefined;
  const status = ["status", "--porcelain=v2", "--branch", "--ahead-behind", untrackedFiles(top)];
  const lines = readOnlyGit(top).tryRun(status)?.split("\n") ?? ["unknown"];
  const isLevel = !lines.some((line) => /^# branch\.(?:ab (?!\+0 -0)|head \(detached)/.test(line));
  const isFollowing = isLevel && lines.some((line) => line.startsWith("# branch.ab"));
  if (pull && !isFollowing) return pull;
  return isLevel && lines.every((line) => line.startsWith("#")) ? undefined : push;
}

/**
 * Stores that `sync` refused to delete sources, so that no other command acts on the deletion
 * either.
 */
export function saveRefusedDeletion(top: Path, loss: Loss | undefined): void {
  if (loss) writeNote(dotFile(top, "stuck-loss"), loss);
  else removeFile(dotFile(top, "stuck-loss"));
}

/** The stored refusal; undefined once any of the deleted files is back. */
export function readRefusedDeletion(top: Path): Problem | undefined {
  const loss = readNote<Loss>(dotFile(top, "stuck-loss"));
  return loss?.paths.some((path) => lstat(path)?.size) ? undefined : loss?.problem;
}
