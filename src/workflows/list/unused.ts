import type { Context } from "../../engine/context.js";
import { otherHosts } from "../../engine/hosts/known-hosts.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import type { Selection } from "../../engine/status/read-status.js";
import { selectedRepoName, warnOfUnknown } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { sourcesInUse } from "../../ledger/host-entries.js";
import { PathScope } from "../../model/path-scope.js";
import { comparePaths, joinPath, type Path } from "../../model/paths.js";
import { sourceRoot } from "../../model/repo.js";

export interface Unused {
  readonly sources: readonly { readonly repo: string; readonly source: Path }[];
  /** How many hosts were asked, this one included. */
  readonly hosts: number;
}

/** The sources that no known host deploys. Path arguments name places in the repos. */
export async function unusedSources(context: Context, selection: Selection): Promise<Unused> {
  const wanted = await Wanted.read(context);
  warnOfUnknown(context.reporter, wanted.open);
  const only = selectedRepoName(context, selection.repo);
  const scope = new PathScope((selection.paths ?? []).map(resolveTypedPath));
  const others = otherHosts(context);
  const used = new Set([...wanted.entries.values()].map(({ source }) => source));
  const sources = wanted.open
    .filter(({ repo }) => only === undefined || repo.name === only)
    .flatMap(({ repo, contents }) => {
      const states = others.flatMap((host) => host.states.filter((it) => it.repo === repo.name));
      const elsewhere = sourcesInUse(
        context.ledger,
        states.map(({ id }) => id),
      );
      for (const source of elsewhere) used.add(joinPath(sourceRoot(repo), source));
      // Where a repo's config names its sources, that config decides, since their hosts may not run
      // dot yet.
      return (contents.unused?.() ?? contents.sources())
        .filter((source) => scope.has(source) && !used.has(source))
        .sort(comparePaths)
        .map((source) => ({ repo: repo.name, source }));
    });
  return { sources, hosts: others.length + 1 };
}
