import { fetchIntoStore, fetchPin } from "../downloads/fetch.js";
import type { Context } from "../engine/context.js";
import { fetchAll } from "../engine/downloads/fetch-all.js";
import { resolveTarget } from "../engine/resolve-path.js";
import { findSteps, type RepoStep } from "../engine/setup/read-steps.js";
import { StepRunner } from "../engine/setup/step-runner.js";
import { readStatus, type Selection } from "../engine/status/read-status.js";
import type { WantedDownload } from "../engine/wanted/downloads.js";
import { selectedRepoName } from "../engine/wanted/open-repos.js";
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

interface Choice {
  readonly chosen: WantedDownload[];
  /** The steps that bring a directory up to date. */
  readonly steps: RepoStep[];
  readonly skipped: Skip[];
}

/** Downloads anew, then moves the pins and applies the files in one operation. */
export async function upgrade(context: Context, options: UpgradeOptions): Promise<Upgraded> {
  await options.ask?.trust();
  // A URL may come from asking for the latest release.
  const wanted = await context.secretCache.whileFetching(() => Wanted.readAll(context));
  const { chosen, steps, skipped } = chooseDownloads(context, wanted, options);
  const pulled = await new StepRunner(context).run(steps, { again: true });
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
    return {
      ...joinResults([pulled, { operation: null, changes, skipped }]),
      moved,
      leftovers: [],
    };
  }

  // Trust has been offered above, and a user who said no is not asked again.
  const ask = options.ask && { ...options.ask, trust: async () => {} };
  const applied = await apply(context, { ...options, ask, paths, pins, lenient: true });
  const { findings } = await readStatus(context, { paths, orphans: false, lenient: true });
  const leftovers = findings.flatMap(({ path, state, base }) =>
    state === "leftover" && base ? path : [],
  );
  return { ...joinResults([pulled, applied, { ...NO_CHANGES, skipped }]), moved, leftovers };
}

/** The selected downloads whose pins can move, and a skip for each that the user would miss. */
function chooseDownloads(context: Context, wanted: Wanted, selection: Selection): Choice {
  const only = selectedRepoName(context, selection.repo);
  const paths = (selection.paths ?? []).map((typed) => resolveTarget(context, wanted, typed));
  const open = wanted.open.filter(({ repo }) => only === undefined || repo.name === only);
  const requests = open.flatMap(({ repo, contents }) =>
    [...new Set(contents.downloads?.requests.map(({ target }) => target))].map((target) => ({
      repo: repo.name,
      target,
    })),
  );
  const steps = findSteps(wanted, only);
  const unlisted = open.flatMap(({ contents }) =>
    contents.unknown.filter((it) => it.isOnlyDownloads),
  );
  const downloaded = new PathScope([
    ...requests.map(({ target }) => target),
    ...steps.flatMap(({ step }) => step.upgrades ?? []),
    ...unlisted.map(({ path }) => path),
  ]);
  const stray = paths.find((path) => downloaded.isEverything || !downloaded.touches(path));
  if (stray !== undefined) {
    const unknown = wanted.unknownReason(stray);
    if (unknown) throw DotError.from(unknown);
    const hint = "`dot upgrade` without a path takes every download";
    throw new DotError("not-managed", `${stray} comes from no download`, hint);
  }

  const scope = new PathScope(paths);
  const chosen: WantedDownload[] = [];
  const skipped = unlisted
    .filter(({ path }) => scope.touches(path))
    .map(({ path, problem }) => skipFor(path, problem));
  for (const { repo, target: path } of requests.filter(({ target }) => scope.touches(target))) {
    const downloads = wanted.downloads.filter((it) => it.repo === repo && it.target === path);
    const movable = downloads.filter(({ fixedPin }) => !fixedPin);
    const origin = wanted.entries.get(path)?.origin;
    const problem = origin?.type === "unknown" ? origin.problem : wanted.unknownReason(path);
    if (movable.length > 0) chosen.push(...movable);
    else if (downloads.length > 0) {
      const hint = "change its `sha256` or `ref` with `dot edit`";
      skipped.push({
        path,
        reason: "the manifest itself pins it",
        hint,
        expected: !paths.includes(path),
      });
    } else if (problem) skipped.push(skipFor(path, problem));
  }
  const isChosen = ({ step }: RepoStep): boolean => !!step.upgrades && scope.touches(step.upgrades);
  return { chosen, steps: steps.filter(isChosen), skipped };
}
