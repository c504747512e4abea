import { fetchIntoStore, fetchPin } from "../downloads/fetch.js";
import type { Context } from "../engine/context.js";
import { fetchAll } from "../engine/downloads/fetch-all.js";
import { resolveTarget } from "../engine/resolve-path.js";
import { readStatus, type Selection } from "../engine/status/read-status.js";
import type { WantedDownload } from "../engine/wanted/downloads.js";
import { findRepo } from "../engine/wanted/open-repos.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { isPinOf, type Pin } from "../model/download.js";
import { DotError } from "../model/errors.js";
import { PathScope } from "../model/path-scope.js";
import type { Path } from "../model/paths.js";
import { joinResults, NO_CHANGES, type Result, type Skip, skipFor } from "../model/plan.js";
import { type ApplyOptions, apply } from "./apply/apply.js";

export type UpgradeOptions = Pick<ApplyOptions, keyof Selection | "force" | "actions" | "ask">;

export interface MovedPin {
  readonly path: Path;
  readonly url: string;
  readonly from: Pin | null;
  readonly to: Pin;
}

export interface Upgraded extends Result {
  readonly moved: readonly MovedPin[];
  /** The files that the new versions no longer have. */
  readonly leftovers: readonly Path[];
}

/** Downloads anew, then moves the pins and applies the files in one operation. */
export async function upgrade(context: Context, options: UpgradeOptions): Promise<Upgraded> {
  await options.ask?.trust();
  const wanted = await Wanted.readAll(context);
  const { chosen, skipped } = chooseDownloads(context, wanted, options);
  const unpinned = chosen.map((download) => ({ ...download, pin: undefined }));
  const { pins, failures } = await fetchAll(
    context,
    unpinned,
    context.dryRun ? fetchPin : fetchIntoStore,
  );
  for (const [path, problem] of failures) skipped.push(skipFor(path, problem));

  // Downloads that share a pin move together, whichever of them was named.
  const moved = wanted.downloads.flatMap((download): MovedPin[] => {
    const { target: path, url, pin = null, fixedPin } = download;
    const to = fixedPin ? undefined : pins.find((it) => isPinOf(download, it))?.pin;
    return to && to !== pin ? [{ path, url, from: pin, to }] : [];
  });
  const paths = [
    ...new Set([...chosen.map(({ target }) => target), ...moved.map(({ path }) => path)]),
  ].filter((path) => !failures.has(path));
  if (context.dryRun || paths.length === 0) {
    const changes = moved.map(({ path }) => ({ path, action: "upgrade" }));
    return { operation: null, changes, skipped, moved, leftovers: [] };
  }

  const applied = await apply(context, { ...options, paths, pins, lenient: true });
  const { findings } = await readStatus(context, { paths, orphans: false, lenient: true });
  const leftovers = findings.flatMap(({ path, state, base }) =>
    state === "leftover" && base ? path : [],
  );
  return { ...joinResults([applied, { ...NO_CHANGES, skipped }]), moved, leftovers };
}

/** The selected downloads whose pins can move, and a skip for each that the user would miss. */
function chooseDownloads(
  context: Context,
  wanted: Wanted,
  selection: Selection,
): { chosen: WantedDownload[]; skipped: Skip[] } {
  const only = selection.repo === undefined ? undefined : findRepo(context, selection.repo).name;
  const paths = (selection.paths ?? []).map((typed) => resolveTarget(context, wanted, typed));
  const requests = wanted.open
    .filter(({ repo }) => only === undefined || repo.name === only)
    .flatMap(({ repo, contents }) =>
      (contents.downloads?.requests ?? []).map(({ target }) => ({ repo: repo.name, target })),
    );
  const downloaded = new PathScope(requests.map(({ target }) => target));
  const stray = paths.find((path) => requests.length === 0 || !downloaded.touches(path));
  if (stray !== undefined) {
    const hint = "`dot upgrade` without a path takes every download";
    throw new DotError("not-managed", `${stray} comes from no download`, hint);
  }

  const scope = new PathScope(paths);
  const chosen: WantedDownload[] = [];
  const skipped: Skip[] = [];
  for (const { repo, target: path } of requests.filter(({ target }) => scope.touches(target))) {
    const download = wanted.downloads.find((it) => it.repo === repo && it.target === path);
    const origin = wanted.entries.get(path)?.origin;
    const problem = origin?.type === "unknown" ? origin.problem : wanted.unknownReason(path);
    if (download?.fixedPin) {
      const hint = "change its `sha256` or `ref` with `dot edit`";
      skipped.push({
        path,
        reason: "the manifest itself pins it",
        hint,
        expected: !paths.includes(path),
      });
    } else if (download) chosen.push(download);
    else if (problem) skipped.push(skipFor(path, problem));
  }
  return { chosen, skipped };
}
