import type { Git } from "./git.js";
import { readIndex } from "./pending.js";
import { joinRecords } from "./records.js";

/** The names that have each of the index's marks. */
export type Marks = Readonly<Record<"skip-worktree" | "assume-unchanged", readonly string[]>>;

/** Marks those of the names that the index has. */
export function setMarks(git: Git, marks: Marks): void {
  for (const [mark, names] of Object.entries(marks)) {
    if (names.length === 0) continue;
    const { files, gitlinks } = readIndex(git);
    const input = joinRecords(names.filter((name) => files.has(name) || gitlinks.has(name)));
    git.run(["update-index", `--${mark}`, "-z", "--stdin"], { input });
  }
}
