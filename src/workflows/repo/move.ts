import { readdirSync } from "node:fs";
import { symlinkTo } from "../../disk/hash.js";
import { expand } from "../../disk/home.js";
import { isDirectory, lstat, realPath } from "../../disk/read.js";
import { readBases } from "../../ledger/entries.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, type Path, rebase } from "../../model/paths.js";
import { baseRecord, type Change, type Effect, type Result } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { operate } from "../operate/operate.js";
import { removal } from "../operate/prune.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { typedPath } from "../session/spelling.js";
import { checkPlace, repoChange } from "./add.js";
import { deployedBy } from "./remove.js";

/** Moves a repo, or follows one that was moved by hand, and repairs every link into it. */
export function moveRepo(
  session: Session,
  name: string | undefined,
  typed: string,
): Promise<Result> {
  return session.exclusive(async () => {
    const repo = findRepo(session, name);
    const [from, to] = [repo.path, realPath(typedPath(typed))];
    const moved = movedTo(repo, to);
    if (isWithin(to, from))
      throw new DotError("usage", `${from} cannot be moved into itself`, "name another place");
    checkPlace(moved, session.repos);

    const targets = [...(await deployedBy(session, repo)).keys()];
    const rebased = [...readBases(session.db)]
      .filter(([, base]) => base.repo === repo.name)
      .map(([path, base]) =>
        baseRecord(path, base, { ...base, source: followed(base.source, from, to) }),
      );
    const { records } = repoChange(null, repo, moved);
    const relocation = {
      path: to,
      action: "move",
      effects: relocating(session, from, to),
      records: [...records, ...rebased],
    };
    const candidates = new Set(targets.flatMap((target) => [target, ...ancestorsOf(target)]));
    const repairs = [...candidates].flatMap((path) => relinking(session, path, from, to));
    return operate(session, { changes: [relocation, ...repairs], skipped: [], atomic: true });
  });
}

export function movedTo(repo: Repo, path: Path): Repo {
  return { ...repo, path, config: followed(repo.config, repo.path, path) };
}

/** Where a path is once the directory `from` has moved. */
function followed(path: Path | null, from: Path, to: Path): Path | null {
  return path && isWithin(path, from) ? rebase(path, from, to) : path;
}

function relocating({ inspector }: Session, from: Path, to: Path): Effect[] {
  const holdsFiles = (path: Path): boolean =>
    isDirectory(path) && readdirSync(expand(path)).length > 0;
  if (!holdsFiles(from) || realPath(from) === to) {
    if (holdsFiles(to)) return [];
    throw new DotError(
      "repo-missing",
      `there is no repo at ${from}, nor at ${to}`,
      "name the place where it is now",
    );
  }
  if (!lstat(to)) return [{ path: from, to }];
  if (isDirectory(to) && !holdsFiles(to)) return [removal(inspector, to), { path: from, to }];
  throw new DotError("exists", `${to} already exists`, "name a new or empty directory");
}

function relinking({ inspector }: Session, path: Path, from: Path, to: Path): Change[] {
  const stats = lstat(path);
  // A link inside the repo moves with it.
  if (!stats?.isSymbolicLink() || isWithin(inspector.locate(path), from)) return [];
  const before = inspector.look(path, stats);
  if (before.kind !== "symlink") return [];
  const end = inspector.destination(path, before.to);
  if (!isWithin(end, from)) return [];
  const after = symlinkTo(
    inspector.linkText(path, rebase(end, from, to), !before.to.startsWith("/")),
  );
  return [{ path, action: "link", effects: [{ path, before, after }], records: [] }];
}
