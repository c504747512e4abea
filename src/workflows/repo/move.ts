import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planRemoval } from "../../engine/plan/empty-directories.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { findRepo } from "../../engine/wanted/open-repos.js";
import { readBases } from "../../ledger/bases.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, type Path, rebase } from "../../model/paths.js";
import {
  baseRecord,
  type Change,
  type Effect,
  type Result,
  relocation,
  replacement,
} from "../../model/plan.js";
import { isBare, type Repo } from "../../model/repo.js";
import { symlinkSnapshot } from "../../system/hash.js";
import type { Inspector } from "../../system/inspector.js";
import { isDirectory, listNames, lstat, realPath } from "../../system/read.js";
import { repoChange } from "./change.js";
import { checkPlace } from "./checks.js";
import { deployedBy } from "./remove.js";

/** Moves a repo, or follows one that was moved by hand, and repairs every link into it. */
export function moveRepo(
  context: Context,
  name: string | undefined,
  typed: string,
): Promise<Result> {
  return context.exclusive(async () => {
    const repo = findRepo(context, name);
    if (isBare(repo)) {
      const hint = `move it yourself; then \`dot repo remove\` and \`dot repo add\` take it in again`;
      throw new DotError(
        "unsupported",
        `your git alias or yadm expects ${repo.name} at ${repo.path}`,
        hint,
      );
    }
    const [from, to] = [repo.path, realPath(resolveTypedPath(typed))];
    const moved = movedTo(repo, to);
    if (isWithin(to, from))
      throw new DotError("usage", `${from} cannot be moved into itself`, "name another place");
    checkPlace(moved, context.repos);

    const targets = [...(await deployedBy(context, repo)).keys()];
    const rebased = [...readBases(context.ledger)]
      .filter(([, base]) => base.repo === repo.name)
      .map(([path, base]) =>
        baseRecord(path, base, { ...base, source: rebaseIfWithin(base.source, from, to) }),
      );
    const { records } = repoChange(null, repo, moved);
    const move = {
      path: to,
      action: "move",
      effects: planRelocation(context.inspector, from, to),
      records: [...records, ...rebased],
    };
    const candidates = new Set(targets.flatMap((target) => [target, ...ancestorsOf(target)]));
    const repairs = [...candidates].flatMap((path) =>
      planRelink(context.inspector, path, from, to),
    );
    return executePlan(context, { changes: [move, ...repairs], skipped: [], atomic: true });
  });
}

export function movedTo(repo: Repo, path: Path): Repo {
  return { ...repo, path, config: rebaseIfWithin(repo.config, repo.path, path) };
}

/** Where a path is once the directory `from` has moved. */
function rebaseIfWithin(path: Path | null, from: Path, to: Path): Path | null {
  return path && isWithin(path, from) ? rebase(path, from, to) : path;
}

function planRelocation(inspector: Inspector, from: Path, to: Path): Effect[] {
  const holdsFiles = (path: Path): boolean => isDirectory(path) && listNames(path).length > 0;
  if (!holdsFiles(from) || realPath(from) === to) {
    if (holdsFiles(to)) return [];
    throw new DotError(
      "repo-missing",
      `there is no repo at ${from}, nor at ${to}`,
      "name the place where it is now",
    );
  }
  if (!lstat(to)) return [relocation(from, to)];
  if (isDirectory(to) && !holdsFiles(to)) return [planRemoval(inspector, to), relocation(from, to)];
  throw new DotError("exists", `${to} already exists`, "name a new or empty directory");
}

function planRelink(inspector: Inspector, path: Path, from: Path, to: Path): Change[] {
  const stats = lstat(path);
  // A link inside the repo moves with it.
  if (!stats?.isSymbolicLink() || isWithin(inspector.locate(path), from)) return [];
  const before = inspector.snapshot(path, stats);
  if (before.kind !== "symlink") return [];
  const end = inspector.destination(path, before.to);
  if (!isWithin(end, from)) return [];
  const after = symlinkSnapshot(
    inspector.linkText(path, rebase(end, from, to), !before.to.startsWith("/")),
  );
  return [{ path, action: "link", effects: [replacement(path, before, after)], records: [] }];
}
