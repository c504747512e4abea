import type { Context } from "../../engine/context.js";
import { readSteps } from "../../engine/setup/read-steps.js";
import { readStatus } from "../../engine/status/read-status.js";
import type { ListedTarget } from "../../layouts/tool-view.js";
import type { Finding } from "../../model/finding.js";
import { isWithin, type Path } from "../../model/paths.js";
import { isDue } from "../../model/setup.js";
import { findTargets, nearest, readListing } from "./listing.js";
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
  { paths = [], recursive, include, exclude }: VerifyOptions,
): Promise<Path[]> {
  const { repo, wanted, view } = viewed;
  const passes = typeFilter({ include, exclude: exclude ?? view.unverified().join() });
  const listing = await readListing(context, viewed);
  const named = findTargets(context, viewed, listing, paths).map(({ target }) => target);
  const isAsked = (it: ListedTarget): boolean =>
    passes(it) &&
    (named.length === 0 ||
      named.some((path) => (recursive ? isWithin(it.target, path) : it.target === path)));
  const listedFor = ({ path, state }: Finding): ListedTarget | undefined => {
    const found = state === "ok" ? undefined : nearest(listing.targets, path);
    return found?.target === path || (found?.isImplied && state === "orphan") ? found : undefined;
  };

  const { findings } = await readStatus(context, { wanted, repo: repo.name });
  const drifted = findings.flatMap((finding) => {
    const [listed, { problem }] = [listedFor(finding), finding];
    if (!listed || !isAsked(listed)) return [];
    if (problem) context.reporter.warn(`${problem.message}; ${problem.hint}`);
    return listed.target;
  });
  const asked = [...listing.targets.values()].filter(isAsked);
  const strays = asked.filter((it) => it.isImplied && it.targetTypes.includes("remove"));
  const steps = asked.some(({ step }) => step) ? await readSteps(context, wanted, repo.name) : [];
  const due = new Set<string | undefined>(steps.filter(isDue).map(({ step }) => step.name));
  // Where a list of externals cannot be read, nothing says which targets differ.
  const { unknown = [] } = wanted.open.find((it) => it.repo.name === repo.name)?.contents ?? {};
  const types = ["files", "externals"] as const;
  const unread = unknown
    .map(({ path }) => ({
      target: path,
      source: view.root,
      sourceTypes: types,
      targetTypes: types,
    }))
    .filter(isAsked);
  const others = [...unread, ...strays, ...asked.filter(({ step }) => due.has(step))];
  return [...new Set([...drifted, ...others.map(({ target }) => target)])].sort();
}
