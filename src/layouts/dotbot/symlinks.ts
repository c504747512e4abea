import { posix } from "node:path";
import { DotError } from "../../model/errors.js";
import { isWithin, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { directoryOf, expandLinkText, tilde } from "../../system/home.js";
import { lstat, realLocation } from "../../system/read.js";
import { isOwnSource } from "./entries.js";
import type { LinkSettings } from "./schema.js";

/** The rule for a symlink of the user's. Were it stored in the repo, dotbot would link to it there. */
export function describeSymlink(repo: Repo, base: Path, target: Path, text: string): LinkSettings {
  const end = destinationOf(target, text);
  const relative = !text.startsWith("/") || undefined;
  if (!isWithin(realLocation(end), repo.path))
    return { path: end, relative, "ignore-missing": true };
  if (isOwnSource(repo, end) && lstat(end)?.isFile()) {
    return { path: isWithin(end, base) ? relativePath(end, base) : end, relative };
  }
  const message = `${target} is a link into the repo ${repo.name}`;
  throw new DotError("not-trackable", message, "add its rule with `dot edit`");
}

export function destinationOf(link: Path, text: string): Path {
  return tilde(posix.resolve(directoryOf(link), expandLinkText(text)));
}
