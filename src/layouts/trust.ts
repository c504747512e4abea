import { realPath } from "../disk/read.js";
import { DotError } from "../model/errors.js";
import { isWithin, type Path } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { shellWord } from "../model/shell-word.js";

/** For what a repo may do only once it is trusted. */
export function untrusted(repo: Repo, what: string): DotError {
  const message = `${what}: held back, because the repo ${repo.name} is not trusted`;
  return new DotError("untrusted", message, trustHint(repo));
}

export function trustHint({ name }: Repo): string {
  return `read what it would do, then run \`dot repo trust ${shellWord(name)}\``;
}

/** An untrusted repo has no say over a directory that a link, perhaps its own, puts elsewhere. */
export function mayGovern(repo: Repo, directory: Path): boolean {
  return repo.trusted || staysInTarget(repo, directory);
}

/** Whether a path lies in the repo's target once every link is followed. */
export function staysInTarget(repo: Repo, path: Path): boolean {
  return isWithin(realPath(path), realPath(repo.target));
}
