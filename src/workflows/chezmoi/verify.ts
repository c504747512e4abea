import type { Context } from "../../engine/context.js";
import { readSteps } from "../../engine/setup/read-steps.js";
import { readStatus } from "../../engine/status/read-status.js";
import type { ListedTarget } from "../../layouts/tool-view.js";
import { isWithin, type Path } from "../../model/paths.js";
import { isDue } from "../../model/setup.js";
import { downloaded, findTargets, readListing } from "./listing.js";
import type { ListOptions } from "./managed.js";
import type { Viewed } from "./repo.js";
import { typeFilter } from "./type-filter.js";

export interface VerifyOptions extends ListOptions {
  readonly recursive: boolean;
}

/** The targets that chezmoi would write, remove or run. It knows no leftovers, and orphans only in exact directories. */
export async function verify(
  context: Context,
  viewed: Viewed,
  { paths: typed = [], recursive, include, exclude }: VerifyOptions,
): Promise<Path[]> {
  const { repo, wanted, view } = viewed;
  const passes = typeFilter({ include, exclude: exclude ?? view.unverified().join() });
  const listing = await readListing(context, viewed);
  const named = findTargets(context, viewed, listing, typed).map(({ target }) => target);
  const isAsked = (it: ListedTarget): boolean =>
    passes(it) &&
    (named.length === 0 ||
      named.some((path) => (recursive ? isWithin(it.target, path) : it.target === path)));
  const asked = new Map([...listing.targets].filter(([, it]) => isAsked(it)));

  const { findings } = await readStatus(context, { wanted, repo: repo.name, orphans: false });
  const drifted = findings.filter(({ path, state }) => state !== "ok" && asked.has(path));
  for (const { problem } of drifted) {
    if (problem) context.reporter.warn(`${problem.message}; ${problem.hint}`);
  }
  const steps = await readSteps(context, wanted, repo.name);
  const due = new Set<string | undefined>(steps.filter(isDue).map(({ step }) => step.name));
  const isToDo = ({ step, isImplied, targetTypes }: ListedTarget): boolean =>
    due.has(step) || (isImplied === true && targetTypes.includes("remove"));
  const paths = [
    ...drifted.map(({ path }) => path),
    ...[...asked.values()].filter(isToDo).map(({ target }) => target),
    ...listing.unknown.filter((path) => isAsked(downloaded(view, path, "files"))),
  ];
  return [...new Set(paths)].sort();
}
