import type { Context } from "../../engine/context.js";
import { otherHosts } from "../../engine/hosts/known-hosts.js";
import { findHistoryTargets, type HistoryTarget, sourcePath } from "../../engine/past-content.js";
import { notManaged } from "../../engine/resolve-path.js";
import { readRepoCommits } from "../../git/recent-commits.js";
import { readHostEvents } from "../../ledger/host-entries.js";
import { DotError } from "../../model/errors.js";
import { groupBy } from "../../model/group-by.js";
import type { Path } from "../../model/paths.js";
import { ifGitIsInstalled } from "./commits.js";
import { type HistoryEvent, type HistoryOptions, interleave } from "./event.js";
import { commitEvents, versionEvents } from "./one-file.js";

export interface History {
  /** The file or directory that was asked about; null for everything. */
  readonly path: Path | null;
  readonly isOneFile: boolean;
  /** Whether `since`, `search` or `key` may have left events out. */
  readonly isFiltered: boolean;
  /** Newest first. */
  readonly timeline: readonly HistoryEvent[];
}

/** The past of one file, of the files in a directory, or of all. */
export async function history(
  context: Context,
  typed: string | undefined,
  options: HistoryOptions,
): Promise<History> {
  const { paths, targets } = await findHistoryTargets(context, { paths: [typed ?? "/"] });
  const [path = "/"] = paths;
  const remote = eventsElsewhere(context, path);
  if (typed !== undefined && targets.length + remote.length === 0) throw notManaged(path);
  const { since = 0, search, key } = options;
  const readsContent = (search ?? key) !== undefined;
  const about = {
    path: typed === undefined ? null : path,
    isFiltered: since > 0 || readsContent,
  };
  // Other hosts send no content, so only their commits can be searched.
  const elsewhere = readsContent ? [] : remote.filter(({ at }) => at >= since);

  const file = targets.find(({ named, finding }) => named && !finding?.members);
  if (file || (targets.length === 0 && remote.some((it) => it.path === path))) {
    const here = file ? await versionEvents(context, file, options) : [];
    const commits = file ? await commitEvents(context, file, options) : [];
    const own = elsewhere.filter((it) => it.path === path);
    return { ...about, isOneFile: true, timeline: interleave(here, interleave(commits, own)) };
  }
  if (key !== undefined)
    throw new DotError("usage", "--key needs one file", "name the file that has the key");
  const events: HistoryEvent[][] = [];
  for (const target of targets) events.push(await versionEvents(context, target, options));
  events.push(await commitsOfAll(context, targets, options), elsewhere);
  return { ...about, isOneFile: false, timeline: events.flat().sort((a, b) => b.at - a.at) };
}

/** One git process a repo lists the commits. A file gets its own only if its content is needed. */
async function commitsOfAll(
  context: Context,
  targets: readonly HistoryTarget[],
  options: HistoryOptions,
): Promise<HistoryEvent[]> {
  const bySource = groupBy(targets, sourcePath);
  const commits = ifGitIsInstalled(context.reporter, () =>
    context.repos.flatMap((repo) => readRepoCommits(repo, options)),
  );
  if (options.detail === "patches" || options.search !== undefined) {
    const events: HistoryEvent[][] = [];
    for (const target of new Set(commits.flatMap(({ source }) => bySource.get(source) ?? []))) {
      events.push(await commitEvents(context, target, options));
    }
    return events.flat();
  }
  return commits.flatMap(({ source, commit: id, at, author, subject, isDeleted }) =>
    (bySource.get(source) ?? []).map(({ path }) => {
      const event = isDeleted ? "dropped" : "committed";
      return {
        path,
        version: null,
        at,
        host: null,
        event,
        hash: null,
        size: null,
        mode: null,
        commit: { id, author, subject },
      };
    }),
  );
}

function eventsElsewhere(context: Context, root: Path): HistoryEvent[] {
  const names = new Map(
    otherHosts(context).flatMap(({ name, states }) => states.map(({ id }) => [id, name] as const)),
  );
  return readHostEvents(context.ledger, [...names.keys()], root)
    .map(({ path, stateId, at, event, hash, size, mode }) => {
      return { path, version: null, at, host: names.get(stateId) ?? null, event, hash, size, mode };
    })
    .sort((a, b) => b.at - a.at);
}
