import { posix } from "node:path";
import type { Entry } from "../../model/entry.js";
import type { Problem } from "../../model/errors.js";
import { isWithin, joinPath, nameOf, type Path, rebase } from "../../model/paths.js";
import type { Method, Repo } from "../../model/repo.js";
import { directoryOf, expand, toPath } from "../../system/home.js";
import { lstat, readLink, realLocation, realPath, stat } from "../../system/read.js";
import { isNeverManaged } from "../../system/walk.js";
import { type EntryCollector, fileEntry, unknownEntry } from "../entry-collector.js";
import type { Link } from "./links.js";
import type { LinkSettings } from "./schema.js";

export function methodFor(repo: Repo, { type }: LinkSettings): Method {
  return type === "hardlink" ? type : (repo.method ?? "symlink");
}

/** The entry of a link, followed by those of the files in it if it is a directory. */
export function entriesFor(repo: Repo, link: Link, found: EntryCollector): Entry[] {
  const { target, source, rule } = link;
  const isOwn = isOwnSource(repo, source);
  const problem = link.problem ?? whyNoHardLink(link, isOwn);
  const entry = sourceEntry(repo, link);
  if (problem) {
    // The link may be a directory's, whose files are then unknown too.
    found.unknown.push({ path: target, problem });
    return [unknownEntry({ ...entry, source: isOwn ? source : null }, problem)];
  }
  if (!isOwn || (rule.settings["ignore-missing"] && !stat(source))) return [plainLink(repo, link)];
  if (!lstat(source)?.isDirectory()) return [entry];
  const inside = found
    .filesIn(source, (file) => joinPath(target, file))
    .map((file) => entryInside(repo, link, joinPath(target, file)));
  return entry.method === "symlink"
    ? [{ ...entry, origin: { type: "directory" } }, ...inside]
    : inside;
}

export function sourceEntry(repo: Repo, { target, source, rule: { settings } }: Link): Entry {
  const entry = fileEntry(repo, target, source, methodFor(repo, settings));
  return { ...entry, relative: settings.relative, linksToLinks: true };
}

/** The entry for a file below a link to a directory. */
export function entryInside(repo: Repo, link: Link, target: Path): Entry {
  const method = methodFor(repo, link.rule.settings);
  const entry = fileEntry(repo, target, rebase(target, link.target, link.source), method);
  return method === "symlink" ? { ...entry, linkedDirectory: link.target } : entry;
}

/**
 * Whether dot keeps a source's content. It does not for the repo as a whole, nor for what lies
 * outside the repo or is an absolute symlink. Of those it manages only the link.
 */
export function isOwnSource(repo: Repo, source: Path): boolean {
  const [real, root] = [realLocation(source), realPath(repo.path)];
  if (!isWithin(source, repo.path) || !isWithin(real, root) || real === root) return false;
  if (isNeverManaged(nameOf(source))) return false;
  return !(lstat(source)?.isSymbolicLink() && readLink(source).startsWith("/"));
}

/** A link that already leads to the right place keeps its text, as links to sources do. */
export function plainLink(repo: Repo, { target, source, written, rule }: Link): Entry {
  const directory = directoryOf(target);
  const absolute = written.startsWith("/") ? written : `${expand(rule.base)}/${written}`;
  const wanted = rule.settings.relative ? posix.relative(directory, absolute) || "." : absolute;
  const present = lstat(target)?.isSymbolicLink() ? readLink(target) : wanted;
  const isRight = realLocation(toPath(posix.resolve(directory, present))) === realLocation(source);
  const origin = { type: "link", to: isRight ? present : wanted } as const;
  return { target, repo: repo.name, source: null, origin, method: "copy" };
}

function whyNoHardLink({ rule, source }: Link, isOwn: boolean): Problem | undefined {
  if (rule.settings.type !== "hardlink" || (isOwn && (lstat(source)?.isFile() ?? true)))
    return undefined;
  return {
    code: "unsupported",
    message: `a hard link needs a regular file of the repo, and ${source} is none`,
    hint: `take \`type: hardlink\` from ${rule.key} in ${rule.file}`,
  };
}
