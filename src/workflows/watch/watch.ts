import type { Context } from "../../engine/context.js";
import { readStatus } from "../../engine/status/read-status.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { lastOperationId } from "../../ledger/journal.js";
import { latestVersion, type Version } from "../../ledger/versions.js";
import { DotError, toProblem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { places } from "../../system/places.js";
import { Watcher } from "../../system/watcher.js";
import { WatchList } from "./watch-list.js";

export type WatchEvent =
  | { readonly type: "watching"; readonly files: number }
  | { readonly type: "recorded"; readonly version: Version };

/** With more changed files than this, reading the status of all is quicker than naming each. */
const MAX_NAMED = 200;

/** Records each version of a managed file as it is written, until `stop` fires. */
export async function* watch(
  open: () => Promise<Context>,
  stop: AbortSignal,
): AsyncGenerator<WatchEvent> {
  let context = await open();
  if (context.repos.length === 0) {
    throw new DotError("no-repo", "nothing is tracked yet", "start with `dot track <file>`");
  }
  const watcher = new Watcher();
  stop.addEventListener("abort", () => watcher.markChanged([]));
  try {
    let mark = readChangeMarker(context);
    let list = new WatchList(context, await Wanted.read(context));
    // The watch starts before the files are read, so that no change in between is missed.
    yield* record(context, list, list.targetsIn(watcher.watchOnly(list.directories)));
    yield { type: "watching", files: list.size };
    watcher.markChanged([places().ledger]);

    while (!stop.aborted) {
      const changed = [...(await watcher.next())];
      const [before, now] = [list, readChangeMarker(context)];
      if (now === undefined || now !== mark) {
        // A new context sees a new profile, and recovers an operation whose process has died.
        const stale = context;
        context = await open();
        stale.close();
      }
      if (now === undefined) {
        // Another dot is at work, and records what it writes itself.
        watcher.markChanged(changed);
        continue;
      }
      if (now !== mark || changed.some((path) => before.dependsOn(path)))
        list = await reread(context, list);
      mark = now;
      yield* record(context, list, [
        ...changed.flatMap((path) => list.targetAt(path) ?? []),
        ...list.targetsIn(watcher.watchOnly(list.directories)),
        ...list.targetsBeyond(before),
      ]);
      if (list.size !== before.size) yield { type: "watching", files: list.size };
    }
  } finally {
    watcher.close();
  }
}

/** Changes whenever another dot has done something, and is undefined while one does. */
function readChangeMarker({
  ledger,
  repos,
}: Pick<Context, "ledger" | "repos">): string | undefined {
  const mark = lastOperationId(ledger);
  return mark === undefined ? undefined : JSON.stringify([mark, repos]);
}

/** A manifest that is half edited must not end the watch, so the last good list stays in use. */
async function reread(context: Context, list: WatchList): Promise<WatchList> {
  try {
    return new WatchList(context, await Wanted.read(context));
  } catch (error) {
    context.reporter.warn(toProblem(error).message);
    return list;
  }
}

async function* record(
  context: Context,
  { wanted }: WatchList,
  targets: readonly Path[],
): AsyncGenerator<WatchEvent> {
  if (targets.length === 0) return;
  const latest = new Map(
    targets.map((path) => [path, latestVersion(context.ledger, path)?.version]),
  );
  try {
    await readStatus(context, {
      wanted,
      paths: latest.size > MAX_NAMED ? [] : [...latest.keys()],
      orphans: false,
      lenient: true,
    });
  } catch (error) {
    if (ledgerProblem(error)?.code === "ledger-damaged") throw error;
    context.reporter.warn((ledgerProblem(error) ?? toProblem(error)).message);
  }
  for (const [path, known] of latest) {
    const version = latestVersion(context.ledger, path);
    if (version && version.version !== known) yield { type: "recorded", version };
  }
}
