import { readBases } from "../../ledger/entries.js";
import { problemOf } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { baseRecord, type Change, type Result } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { operate } from "../operate/operate.js";
import { releasing } from "../operate/release.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { survey } from "../survey/survey.js";
import { repoChange } from "./add.js";

/** Lets go of a repo: its links become real files, and nothing is deleted. */
export function removeRepo(session: Session, name: string | undefined): Promise<Result> {
  return session.exclusive(async () => {
    const repo = findRepo(session, name);
    const sources = await deployedBy(session, repo);
    const bases = readBases(session.db);
    const changes = [...sources].map(([path, source]): Change => {
      const base = bases.get(path);
      // A linked directory is unfolded by the writing of its files.
      const effects = base?.method === "directory" ? [] : releasing(session, path, source, base);
      return {
        path,
        action: effects.length > 0 ? "copy" : null,
        effects,
        records: [baseRecord(path, base, null)],
      };
    });
    return operate(session, {
      changes: [...changes, repoChange("remove", repo, null)],
      skipped: [],
      atomic: true,
    });
  });
}

/** A repo's targets, each with its source. The ledger answers for a repo that cannot be read. */
export async function deployedBy(session: Session, repo: Repo): Promise<Map<Path, Path | null>> {
  const sources = new Map<Path, Path | null>();
  try {
    const { findings } = await survey(session, { repo: repo.name, orphans: false });
    for (const { path, entry } of findings) if (entry) sources.set(path, entry.source);
  } catch (error) {
    session.reporter.warn(problemOf(error).message);
  }
  for (const [path, base] of readBases(session.db)) {
    if (base.repo === repo.name && !sources.has(path)) sources.set(path, base.source);
  }
  return sources;
}
