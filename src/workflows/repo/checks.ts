import { DotError } from "../../model/errors.js";
import { isWithin } from "../../model/paths.js";
import { isBare, type Repo } from "../../model/repo.js";
import { expand } from "../../system/home.js";
import { realPath } from "../../system/read.js";

/** Refuses a repo that would overlap its own target, or hold another repo. */
export function checkPlace({ name, path, target }: Repo, repos: readonly Repo[]): void {
  if (isWithin(realPath(target), path) || isWithin(expand("~"), expand(path))) {
    throw new DotError(
      "bad-repo",
      `${path} cannot be a repo: it holds its own target`,
      "keep the repo in a directory of its own",
    );
  }
  const other = repos.find(
    (it) => it.name !== name && (isWithin(path, it.path) || isWithin(it.path, path)),
  );
  if (other) {
    throw new DotError(
      "bad-repo",
      `${path} overlaps the repo ${other.name} at ${other.path}`,
      "keep each repo in a directory of its own",
    );
  }
}

export function checkWorkTree({ name, path, target, method }: Repo, repos: readonly Repo[]): void {
  const other = repos.find((it) => it.name !== name && isBare(it) && it.target === target);
  const refuse = (why: string, hint: string): DotError =>
    new DotError("bad-repo", `${path} cannot be added: ${why}`, hint);
  if (other)
    throw refuse(
      `${target} is the work tree of ${other.name} already`,
      "add an ordinary clone of it, with `--layout mirror`",
    );
  if (target !== "~" && isWithin(expand("~"), expand(target)))
    throw refuse(
      `its work tree ${target} lies above home`,
      "add an ordinary clone of it, with `--layout mirror` and `--target`",
    );
  if (method && method !== "copy")
    throw refuse("its files have no sources to link to", "leave out --method");
}
