import { lstat, realPath } from "../../disk/read.js";
import { problemOf } from "../../model/errors.js";
import type { Base, Finding } from "../../model/finding.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import { ABSENT, copyOf, isContent } from "../../model/snapshot.js";
import { classify } from "../../model/state.js";
import { recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { errorAt } from "./judge.js";
import { isOwnLink } from "./look.js";

/** Judges a path that has a base and no entry. `ok` means that the base can be forgotten. */
export function judgeUnwanted(
  session: Session,
  all: Wanted,
  bases: ReadonlyMap<Path, Base>,
  path: Path,
  base: Base,
): Finding | undefined {
  const { inspector, db } = session;
  if (!all.repo(base.repo)) {
    // Its repo is no longer registered, which lets go of it.
    const sides = {
      onDisk: ABSENT,
      actual: recall(db, base) ?? ABSENT,
      wanted: ABSENT,
      source: ABSENT,
    };
    return { path, state: "ok", repo: base.repo, base, tie: "none", ...sides };
  }
  // It is judged under the spelling that is wanted.
  if (all.entries.has(all.otherSpellingOf(path) ?? "")) return undefined;
  const doubt =
    all.lost.find(({ repo }) => repo.name === base.repo)?.problem ?? all.doubtAbout(path);
  if (doubt) return errorAt(path, doubt, base.repo, { base });
  try {
    const onDisk = inspector.look(path);
    const finding = { path, repo: base.repo, base, onDisk, wanted: ABSENT, source: ABSENT };
    const isOurLink = onDisk.kind === "symlink" && isOwnLink(inspector, path, onDisk, base);
    const isInRepo = all.own.repoAt(inspector.locate(path)) !== undefined;
    const isLetGo = all.ignores(path, base.method === "directory");
    // The link stays until `apply` unfolds it for the files below.
    if (base.method === "directory" && isOurLink && (isLetGo || all.directories.has(path))) {
      return undefined;
    }
    if (isLetGo) {
      const wasLinkedWhole = ancestorsOf(path).some((up) => bases.get(up)?.method === "directory");
      const needsCopy = isOurLink || (wasLinkedWhole && (isInRepo || onDisk.kind === "absent"));
      const behind = needsCopy ? inspector.look(realPath(path)) : ABSENT;
      const content = behind.kind === "file" ? behind : needsCopy && recall(db, base);
      if (!content) return { ...finding, state: "ok", actual: onDisk, tie: "none" };
      return {
        ...finding,
        state: "unlinked",
        actual: content,
        wanted: copyOf(content),
        tie: "astray",
      };
    }
    // A directory in its place, or a file that is really in a repo, is not what dot put there.
    const seen = isInRepo || !isContent(onDisk) ? ABSENT : onDisk;
    const state = classify({ wanted: "absent", base, actual: seen, rightKind: true });
    const actual = (isOurLink && recall(db, base)) || onDisk;
    const withheld = base.source !== null && lstat(base.source) !== undefined;
    return { ...finding, state, actual, withheld, tie: isOurLink ? "astray" : "none" };
  } catch (error) {
    return errorAt(path, problemOf(error, path), base.repo, { base });
  }
}
