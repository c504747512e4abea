import { isWithin, joinPath, type Path } from "../../../model/paths.js";
import type { Job, SetupStep } from "../../../model/setup.js";
import { shellPath, shellWord } from "../../../model/shell-word.js";
import { exists } from "../../../system/read.js";
import type { ChezmoiRepo } from "../chezmoi-repo.js";
import type { External } from "./list.js";

/**
 * A `git-repo` is a real clone, as with chezmoi, and so a step and no download: its files are
 * git's to manage. `all` are all the clones, outer ones first.
 */
export function cloneStep(
  { repo, environment }: ChezmoiRepo,
  clone: External,
  all: readonly External[],
): SetupStep {
  const { target, fields } = clone;
  const outer = all.findLast((it) => it.target !== target && isWithin(target, it.target));
  const job = async (): Promise<Job> => {
    const common = { cwd: "~", env: environment() } as const;
    if (isCloned(target)) {
      const args = fields.texts("pull.args").map(shellWord);
      const command = ["git -C", shellPath(target), "pull", ...args].join(" ");
      return { ...common, command, isDone: true };
    }
    // An inner clone would make the outer one's directory, into which git then refuses to clone.
    const guard = outer ? `test -e ${shellPath(joinPath(outer.target, ".git"))} && ` : "";
    return { ...common, command: guard + cloneCommand(clone), isDone: false };
  };
  const name = `clone ${target}`;
  return { name, repo: repo.name, before: false, isIndependent: true, upgrades: target, job };
}

export function cloneCommand({ target, fields }: External): string {
  const url = fields.text("url");
  if (url === "") throw fields.wrong("url", "is missing");
  const words = [...fields.texts("clone.args"), url].map(shellWord);
  return ["git clone", ...words, shellPath(target)].join(" ");
}

/** A bare clone has no `.git`. */
function isCloned(directory: Path): boolean {
  const has = (name: string): boolean => exists(joinPath(directory, name));
  return has(".git") || (has("HEAD") && has("objects"));
}
