import { toProblem } from "../../model/errors.js";
import type { Base, Finding } from "../../model/finding.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import { ABSENT, asCopy, isContent } from "../../model/snapshot.js";
import { classify } from "../../model/state.js";
import { lstat, realPath } from "../../system/read.js";
import { loadContent } from "../blob-store.js";
import type { Context } from "../context.js";
import { openRepoNamed } from "../wanted/open-repos.js";
import type { Wanted } from "../wanted/wanted.js";
import { errorFinding } from "./error-finding.js";
import { isOwnLink } from "./inspect-target.js";
import { asUnfetched } from "./unfetched.js";

/** Classifies a path that has a base and no entry. `ok` means that the base can be forgotten. */
export function classifyUnwanted(
  context: Context,
  all: Wanted,
  bases: ReadonlyMap<Path, Base>,
  path: Path,
  base: Base,
): Finding | undefined {
  const { inspector, ledger } = context;
  if (!all.repo(base.repo)) {
    // The file's repo is no longer registered, so the file is no longer managed.
    const sides = {
      onDisk: ABSENT,
      actual: loadContent(ledger, base) ?? ABSENT,
      wanted: ABSENT,
      source: ABSENT,
    };
    return { path, state: "ok", repo: base.repo, base, linkKind: "none", ...sides };
  }
  // The file is classified under the spelling that is wanted.
  const otherSpelling = all.findOtherSpelling(path);
  if (otherSpelling && all.entries.has(otherSpelling)) return undefined;
  const unknown =
    all.lost.find(({ repo }) => repo.name === base.repo)?.problem ??
    all.unknownReason(path, { formerSource: base.source });
  if (unknown) return asUnfetched(inspector, errorFinding(path, unknown, base.repo, { base }));
  try {
    const onDisk = inspector.snapshot(path);
    const finding = { path, repo: base.repo, base, onDisk, wanted: ABSENT, source: ABSENT };
    const isOurLink = onDisk.kind === "symlink" && isOwnLink(inspector, path, onDisk, base);
    const isInRepo = all.own.repoAt(inspector.locate(path)) !== undefined;
    const { contents } = openRepoNamed(all.open, base.repo) ?? {};
    const isLetGo =
      all.ignores(path, base.method === "directory") ||
      (base.source === path && contents?.releases?.(path));
    // The link stays until `apply` unfolds it for the files below.
    if (base.method === "directory" && isOurLink && (isLetGo || all.directories.has(path))) {
      return undefined;
    }
    if (isLetGo) {
      const wasLinkedWhole = ancestorsOf(path).some((up) => bases.get(up)?.method === "directory");
      const needsCopy = isOurLink || (wasLinkedWhole && (isInRepo || onDisk.kind === "absent"));
      const behind = needsCopy ? inspector.snapshot(realPath(path)) : ABSENT;
      const content = behind.kind === "file" ? behind : needsCopy && loadContent(ledger, base);
      if (!content) return { ...finding, state: "ok", actual: onDisk, linkKind: "none" };
      return {
        ...finding,
        state: "unlinked",
        actual: content,
        wanted: asCopy(content),
        linkKind: "wrong-target",
      };
    }
    // A directory in its place, or a file that is really in a repo, is not what dot put there.
    const seen = isInRepo || !isContent(onDisk) ? ABSENT : onDisk;
    const state = classify({ wanted: "absent", base, actual: seen, rightKind: true });
    const actual = (isOurLink && loadContent(ledger, base)) || onDisk;
    const excludedHere =
      base.source !== null && base.source !== path && lstat(base.source) !== undefined;
    return {
      ...finding,
      state,
      actual,
      excludedHere,
      linkKind: isOurLink ? "wrong-target" : "none",
    };
  } catch (error) {
    return errorFinding(path, toProblem(error, path), base.repo, { base });
  }
}
