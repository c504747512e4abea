import { changesSince } from "../../git/changes.js";
import { checkoutOfRepo, readOnlyGit } from "../../git/checkout.js";
import { commitOf } from "../../git/objects.js";
import {
  entriesAtEarlierVersions,
  entriesFromSources,
  type HostEntry,
  reviseEntries,
} from "../../ledger/host-entries.js";
import { readStateRows, type StateRow } from "../../ledger/hosts.js";
import { type SharedState, type SourceChange, stateAfter } from "../../model/fleet.js";
import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { isContent } from "../../model/snapshot.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";

/**
 * Brings other hosts' entries up to date with what they have yet to take. Each state names the
 * commit that its host had, so git tells what has changed since, and no clock is asked.
 */
export function reckon(session: Session, wanted: Wanted): void {
  if (session.dryRun) return;
  for (const { repo } of wanted.open) {
    const states = readStateRows(session.db, repo.name);
    const outsideGit = states.filter(({ commit }) => commit === null);
    const inGit = states.filter(({ commit }) => commit !== null);
    if (outsideGit.length > 0) reckonByVersions(session, repo, outsideGit);
    if (inGit.length > 0) reckonByCommits(session, wanted, repo, inGit);
  }
}

function reckonByVersions(session: Session, repo: Repo, states: readonly StateRow[]): void {
  session.write((db) => {
    for (const { id } of states) {
      const behind = entriesAtEarlierVersions(db, id, repo.path);
      reviseEntries(
        db,
        id,
        null,
        behind.map(({ path }) => ({ path, state: "outdated" })),
      );
    }
  });
}

function reckonByCommits(
  session: Session,
  wanted: Wanted,
  repo: Repo,
  states: readonly StateRow[],
): void {
  const top = checkoutOfRepo(repo.path);
  const head = top && commitOf(readOnlyGit(top), "HEAD");
  const due = states.filter(({ reckonedAt }) => reckonedAt !== head);
  if (!top || !head || due.length === 0) return;
  const changes = changesSince(
    top,
    head,
    due.flatMap(({ commit }) => commit ?? []),
  );
  session.write((db) => {
    for (const { id, commit } of due) {
      const changed = changes.get(commit ?? "") ?? new Map<Path, SourceChange>();
      const sources = [...changed.keys()]
        .filter((path) => isWithin(path, repo.path))
        .map((path) => relativePath(path, repo.path));
      const revised = entriesFromSources(db, id, sources).map((entry) => {
        const source = joinPath(repo.path, entry.source ?? "");
        const state = stateNow(session, wanted, repo, entry, source, changed.get(source));
        return { path: entry.path, state };
      });
      reviseEntries(db, id, head, revised);
    }
  });
}

function stateNow(
  { inspector }: Session,
  wanted: Wanted,
  repo: Repo,
  { path, reported, hash }: HostEntry,
  source: Path,
  change: SourceChange | undefined,
): SharedState {
  if (change === "dropped") {
    // A file that was let go of stays as it is, and one that has a new source is still wanted.
    if (wanted.ignores(path)) return reported;
    return stateAfter(reported, wanted.entries.get(path)?.repo === repo.name ? "changed" : change);
  }
  const present = inspector.look(source);
  return isContent(present) && present.hash === hash ? reported : stateAfter(reported, "changed");
}
