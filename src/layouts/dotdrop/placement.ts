import type { Entry } from "../../model/entry.js";
import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { fileEntry } from "../entry-collector.js";
import { type Dotfile, retarget, type Setup } from "./dotfile.js";
import { installCall } from "./transform.js";

/** The entry for a source that is copied or linked as it is. */
export function plainEntry(
  { link, target }: Dotfile,
  relative: string,
  source: Path,
  repo: Repo,
): Entry {
  const method = link !== "nolink" ? "symlink" : repo.method === "hardlink" ? "hardlink" : "copy";
  return {
    ...fileEntry(repo, joinPath(target, relative), source, method),
    relative: link === "relative",
  };
}

/** The entry for a target whose source may not be in the repo yet. */
export function draftEntry(owner: Dotfile, target: Path, isDirectory: boolean, repo: Repo): Entry {
  const relative = relativePath(target, owner.target);
  const source = installCall(owner) === undefined ? joinPath(owner.source, relative) : owner.source;
  const entry = plainEntry(owner, relative, source, repo);
  const linked = linkAbove(target, owner);
  if (linked === undefined) return { ...entry, mode: exactMode(owner, target) };
  if (linked !== target) return { ...entry, linkedDirectory: linked };
  return isDirectory ? { ...entry, origin: { type: "directory" } } : entry;
}

/** `chmod` is for the dotfile's own copy: not for a link, nor for the files in a directory. */
export function exactMode({ target: own, link, chmod }: Dotfile, target: Path): number | undefined {
  return target === own && link === "nolink" && chmod !== "preserve" ? chmod : undefined;
}

/** The link at or above a target, in a dotfile that is linked. */
export function linkAbove(target: Path, { link, target: top }: Dotfile): Path | undefined {
  if (link === "nolink") return undefined;
  if (link !== "link_children") return top;
  const [child] = relativePath(target, top).split("/");
  return child ? joinPath(top, child) : undefined;
}

/** Where a linked template is rendered to. */
export function inWorkdir({ target }: Dotfile, { repo, main }: Setup): Path {
  const top = isWithin(target, repo.target) ? repo.target : "/";
  return joinPath(retarget(main.workdir, repo), relativePath(target, top));
}
