import { places } from "../../disk/home.js";
import { Watcher } from "../../disk/watcher.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { operationMark } from "../../ledger/journal.js";
import { latestVersion, type Version } from "../../ledger/versions.js";
import { DotError, problemOf } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Session } from "../session/session.js";
import { Wanted } from "../session/wanted.js";
import { survey } from "../survey/survey.js";
import { WatchList } from "./list.js";

export type WatchEvent =
  | { readonly type: "watching"; readonly files: number }
  | { readonly type: "recorded"; readonly version: Version };

/** With more changed files than this, looking at all of them is quicker than naming each. */
const MAX_NAMED = 200;

/** Records each version of a managed file as it is written, until `stop` fires. */
export async function* watch(
  open: () => Promise<Session>,
  stop: AbortSignal,
): AsyncGenerator<WatchEvent> {
  let session = await open();
  if (session.repos.length === 0) {
    throw new DotError("no-repo", "nothing is tracked yet", "start with `dot track <file>`");
  }
  const watcher = new Watcher();
  stop.addEventListener("abort", () => watcher.note([]));
  try {
    let mark = markOf(session);
    let list = new WatchList(session, await Wanted.read(session));
    // Watch first and look second, so that nothing falls in between.
    yield* record(session, list, list.targetsIn(watcher.cover(list.directories)));
    yield { type: "watching", files: list.size };
    watcher.note([places.ledger]);

    while (!stop.aborted) {
      const changed = [...(await watcher.next())];
      const [before, now] = [list, markOf(session)];
      if (now === undefined || now !== mark) {
        // A new session sees a new profile, and settles an operation whose process has died.
        const stale = session;
        session = await open();
        stale.close();
      }
      if (now === undefined) {
        // Another dot is at work, and records what it writes itself.
        watcher.note(changed);
        continue;
      }
      if (now !== mark || changed.some((path) => before.isShapedBy(path)))
        list = await reread(session, list);
      mark = now;
      yield* record(session, list, [
        ...changed.flatMap((path) => list.targetAt(path) ?? []),
        ...list.targetsIn(watcher.cover(list.directories)),
        ...list.targetsBeyond(before),
      ]);
      if (list.size !== before.size) yield { type: "watching", files: list.size };
    }
  } finally {
    watcher.close();
  }
}

/** Changes whenever another dot has done something, and is undefined while one does. */
function markOf({ db, repos }: Session): string | undefined {
  const mark = operationMark(db);
  return mark === undefined ? undefined : JSON.stringify([mark, repos]);
}

/** A manifest that is half edited must not end the watch: the last good reading goes on. */
async function reread(session: Session, list: WatchList): Promise<WatchList> {
  try {
    return new WatchList(session, await Wanted.read(session));
  } catch (error) {
    session.reporter.warn(problemOf(error).message);
    return list;
  }
}

async function* record(
  session: Session,
  { wanted }: WatchList,
  targets: readonly Path[],
): AsyncGenerator<WatchEvent> {
  if (targets.length === 0) return;
  const latest = new Map(targets.map((path) => [path, latestVersion(session.db, path)?.version]));
  try {
    await survey(session, {
      wanted,
      paths: latest.size > MAX_NAMED ? [] : [...latest.keys()],
      orphans: false,
      lenient: true,
    });
  } catch (error) {
    if (ledgerProblem(error)?.code === "ledger-damaged") throw error;
    session.reporter.warn((ledgerProblem(error) ?? problemOf(error)).message);
  }
  for (const [path, known] of latest) {
    const version = latestVersion(session.db, path);
    if (version && version.version !== known) yield { type: "recorded", version };
  }
}
