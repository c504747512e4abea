import { matchingState, type RepoOnRemote } from "../../fleet/match-states.js";
import { type ReadState, readStates, type StateRef } from "../../fleet/state-refs.js";
import type { Git } from "../../git/git.js";
import { deleteStates, importState, readStateRows } from "../../ledger/hosts.js";
import { groupBy } from "../../model/group-by.js";
import type { Session } from "../session/session.js";

/** Reads only the hosts whose ref has moved, and returns how many had news. `ours` includes `repo`. */
export function importStates(
  session: Session,
  git: Git,
  repo: string,
  ours: readonly RepoOnRemote[],
  refs: readonly StateRef[],
): number {
  const { db, reporter } = session;
  const rows = readStateRows(db, repo);
  const known = new Set(rows.map(({ object }) => object));
  const byHost = groupBy(refs, ({ host }) => host);
  const moved = [...byHost.values()].filter(
    (each) => !each.some(({ object }) => known.has(object)),
  );
  const present = new Set(byHost.keys());

  let [imported, done] = [0, 0];
  const importFrom = (reads: readonly ReadState[]): void => {
    const states = reads.flatMap((read) => {
      if ("problem" in read) reporter.warn(`${read.problem.message}; ${read.problem.hint}`);
      return "state" in read ? { ...read.state, object: read.object } : [];
    });
    const state = matchingState(repo, ours, states);
    if (state && importState(db, repo, state, state.object)) imported++;
    if (!state && states.length === reads.length) present.delete(reads[0]?.host ?? "");
    reporter.progress("importing", ++done, moved.length);
  };
  // Nearly every host has one ref, and all of those are read through the same two processes.
  for (const read of readStates(git, moved.filter(({ length }) => length === 1).flat()))
    importFrom([read]);
  for (const several of moved.filter(({ length }) => length > 1))
    importFrom([...readStates(git, several)]);

  const withdrawn = rows.filter(({ host, object }) => object !== null && !present.has(host));
  if (withdrawn.length > 0) session.write((db) => deleteStates(db, withdrawn));
  return imported;
}
