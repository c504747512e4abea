import { DotError } from "../model/errors.js";
import { isWithin, type Path } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { shellWord } from "../model/shell-word.js";
import { realPath } from "../system/read.js";

/** The error for what a repo may do only once it is trusted. */
export function untrusted(repo: Repo, what: string): DotError {
  const message = `${what}: held back, because the repo ${repo.name} is not trusted`;
  return new DotError("untrusted", message, trustHint(repo));
}

export function trustHint({ name }: Repo): string {
  return `read what it would do, then run \`dot repo trust ${shellWord(name)}\``;
}

/**
 * Whether a repo may change a directory. An untrusted repo may not if a link, perhaps its own,
 * leads out of its target.
 */
export function mayChangeDirectory(repo: Repo, directory: Path): boolean {
  return repo.trusted || staysInTarget(repo, directory);
}

/** Whether a path lies in the repo's target once every link is followed. */
export function staysInTarget(repo: Repo, path: Path): boolean {
  return isWithin(realPath(path), realPath(repo.target));
}
