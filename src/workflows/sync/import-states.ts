import type { Context } from "../../engine/context.js";
import type { Git } from "../../git/git.js";
import { matchingState, type RepoOnRemote } from "../../hosts/match-states.js";
import { type ReadState, readStates, type StateRef } from "../../hosts/state-refs.js";
import { deleteStates, importState, readStateRows } from "../../ledger/hosts.js";
import { groupBy } from "../../model/group-by.js";

/**
 * Reads only the hosts whose ref has moved, and returns how many had a newer state. `ours` includes
 * `repo`.
 */
export function importStates(
  context: Context,
  git: Git,
  repo: string,
  ours: readonly RepoOnRemote[],
  refs: readonly StateRef[],
): number {
  const { ledger, reporter } = context;
  const rows = readStateRows(ledger, repo);
  const known = new Set(rows.map(({ object }) => object));
  const byHost = groupBy(refs, ({ host }) => host);
  const moved = [...byHost.values()].filter(
    (each) => !each.some(({ object }) => known.has(object)),
  );
  const present = new Set(byHost.keys());

  let [imported, done] = [0, 0];
  const importFrom = (reads: readonly ReadState[]): void => {
    const states = reads.flatMap((read) => {
      if (read.type === "invalid") reporter.warn(`${read.problem.message}; ${read.problem.hint}`);
      return read.type === "valid" ? { ...read.state, object: read.object } : [];
    });
    const state = matchingState(repo, ours, states);
    if (state && importState(ledger, repo, state, state.object)) imported++;
    if (!state && states.length === reads.length) present.delete(reads[0]?.host ?? "");
    reporter.progress("importing", ++done, moved.length);
  };
  // Nearly every host has one ref, and all of those are read through the same two processes.
  for (const read of readStates(git, moved.filter(({ length }) => length === 1).flat()))
    importFrom([read]);
  for (const several of moved.filter(({ length }) => length > 1))
    importFrom([...readStates(git, several)]);

  const withdrawn = rows.filter(({ host, object }) => object !== null && !present.has(host));
  if (withdrawn.length > 0) context.write((ledger) => deleteStates(ledger, withdrawn));
  return imported;
}
