import { sourcesInUse } from "../../ledger/host-entries.js";
import { comparePaths, joinPath, type Path } from "../../model/paths.js";
import { otherHosts } from "../hosts/other-hosts.js";
import { findRepo, warnOfUnknown } from "../session/repos.js";
import { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { typedPath } from "../session/spelling.js";
import { Wanted } from "../session/wanted.js";
import type { Selection } from "../survey/survey.js";

export interface Unused {
  readonly sources: readonly { readonly repo: string; readonly source: Path }[];
  /** How many hosts were asked, this one included. */
  readonly hosts: number;
}

/** The sources that no known host deploys. Path arguments name places in the repos. */
export async function unusedSources(session: Session, selection: Selection): Promise<Unused> {
  const wanted = await Wanted.read(session);
  warnOfUnknown(session, wanted.open);
  const only = selection.repo === undefined ? undefined : findRepo(session, selection.repo).name;
  const scope = new Scope((selection.paths ?? []).map(typedPath));
  const others = otherHosts(session);
  const used = new Set([...wanted.entries.values()].map(({ source }) => source));
  const sources = wanted.open
    .filter(({ repo }) => only === undefined || repo.name === only)
    .flatMap(({ repo, reading }) => {
      const states = others.flatMap((host) => host.states.filter((it) => it.repo === repo.name));
      const elsewhere = sourcesInUse(
        session.db,
        states.map(({ id }) => id),
      );
      for (const source of elsewhere) used.add(joinPath(repo.path, source));
      // Where a repo's config names its sources, their hosts may not be running dot yet.
      return (reading.unused?.() ?? reading.sources())
        .filter((source) => scope.has(source) && !used.has(source))
        .sort(comparePaths)
        .map((source) => ({ repo: repo.name, source }));
    });
  return { sources, hosts: others.length + 1 };
}
