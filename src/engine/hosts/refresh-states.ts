import { changesSince } from "../../git/changes.js";
import { findRepoCheckout, readOnlyGit } from "../../git/checkout.js";
import { resolveCommit } from "../../git/objects.js";
import {
  entriesAtEarlierVersions,
  entriesFromSources,
  type HostEntry,
  reviseEntries,
} from "../../ledger/host-entries.js";
import { readStateRows, type StateRow } from "../../ledger/hosts.js";
import { type SharedState, type SourceChange, stateAfter } from "../../model/host-state.js";
import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import { type Repo, sourceRoot } from "../../model/repo.js";
import { isContent } from "../../model/snapshot.js";
import type { Inspector } from "../../system/inspector.js";
import type { Context } from "../context.js";
import type { Wanted } from "../wanted/wanted.js";

/**
 * Updates other hosts' entries with the changes that they have not pulled yet. Each state names its
 * host's commit, so git can tell what changed since, without any clock.
 */
export function refreshHostStates(context: Context, wanted: Wanted): void {
  if (context.dryRun) return;
  for (const { repo } of wanted.open) {
    const states = readStateRows(context.ledger, repo.name);
    const outsideGit = states.filter(({ commit }) => commit === null);
    const inGit = states.filter(({ commit }) => commit !== null);
    if (outsideGit.length > 0) refreshByVersions(context, repo, outsideGit);
    if (inGit.length > 0) refreshByCommits(context, wanted, repo, inGit);
  }
}

function refreshByVersions(context: Context, repo: Repo, states: readonly StateRow[]): void {
  context.write((ledger) => {
    for (const { id } of states) {
      const behind = entriesAtEarlierVersions(ledger, id, repo.path);
      reviseEntries(
        ledger,
        id,
        null,
        behind.map(({ path }) => ({ path, state: "outdated" })),
      );
    }
  });
}

function refreshByCommits(
  context: Context,
  wanted: Wanted,
  repo: Repo,
  states: readonly StateRow[],
): void {
  const top = findRepoCheckout(repo.path);
  const head = top && resolveCommit(readOnlyGit(top), "HEAD");
  const due = states.filter(({ refreshedAt }) => refreshedAt !== head);
  if (!top || !head || due.length === 0) return;
  const changes = changesSince(
    top,
    head,
    due.flatMap(({ commit }) => commit ?? []),
  );
  context.write((ledger) => {
    for (const { id, commit } of due) {
      const changed = changes.get(commit ?? "") ?? new Map<Path, SourceChange>();
      const sources = [...changed.keys()]
        .filter((path) => isWithin(path, sourceRoot(repo)))
        .map((path) => relativePath(path, sourceRoot(repo)));
      const revised = entriesFromSources(ledger, id, sources).map((entry) => {
        const source = joinPath(sourceRoot(repo), entry.source ?? "");
        const state = stateNow(context.inspector, wanted, repo, entry, source, changed.get(source));
        return { path: entry.path, state };
      });
      reviseEntries(ledger, id, head, revised);
    }
  });
}

function stateNow(
  inspector: Inspector,
  wanted: Wanted,
  repo: Repo,
  { path, reported, hash }: HostEntry,
  source: Path,
  change: SourceChange | undefined,
): SharedState {
  if (change === "dropped") {
    // An untracked file keeps its state, and a file that has a new source is still wanted.
    if (wanted.ignores(path)) return reported;
    return stateAfter(reported, wanted.entries.get(path)?.repo === repo.name ? "changed" : change);
  }
  const present = inspector.snapshot(source);
  return isContent(present) && present.hash === hash ? reported : stateAfter(reported, "changed");
}
