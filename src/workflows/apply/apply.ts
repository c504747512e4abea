import type { Entry } from "../../model/entry.js";
import type { Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { type Change, joinResults, planOf, type Result, type Skip } from "../../model/plan.js";
import { operate } from "../operate/operate.js";
import { warnOfOtherPlaces } from "../session/other-places.js";
import type { Session } from "../session/session.js";
import { Wanted } from "../session/wanted.js";
import { type Selection, survey } from "../survey/survey.js";
import { profileChanges } from "../upkeep/profile.js";
import { Actions } from "./actions.js";
import { applyStep, isLocalEdit } from "./plan.js";

export interface ApplyOptions extends Selection {
  readonly force?: boolean | undefined;
  /** Becomes the host's profile, in the same operation. */
  readonly profile?: string | undefined;
  /** Set to false to run no actions. */
  readonly actions?: boolean | undefined;
  /** Changes to make ahead of the rest, in the same operation. */
  readonly first?: readonly Change[] | undefined;
  /** Leaves out the findings that it says no to. */
  readonly only?: ((finding: Finding) => boolean) | undefined;
  /**
   * Asked about each local edit, with no lock held. It may overwrite, skip, or settle the matter
   * itself and return the result of that.
   */
  readonly ask?: ((finding: Finding) => Promise<"overwrite" | "skip" | Result>) | undefined;
}

export interface Applied extends Result {
  /** The conflicts that were left alone. */
  readonly conflicts: readonly Finding[];
}

/** Repo to disk. It never deletes, and leaves local edits alone unless told otherwise. */
export async function apply(session: Session, options: ApplyOptions): Promise<Applied> {
  const { profile } = options;
  const { wanted, moves } = await readFollowingMoves(session, profile);
  warnOfOtherPlaces(session, wanted);
  const asked = { ...options, wanted, orphans: false, goneForGood: options.force };
  const { paths, findings } = await survey(session, asked);
  const named = new Set(paths);
  const steps: (Change | Skip | undefined)[] = profile ? profileChanges(session, profile) : [];
  steps.push(...(options.first ?? []));
  const settled: Result[] = [];
  const conflicts: Finding[] = [];
  for (const finding of options.only ? findings.filter(options.only) : findings) {
    const how = { force: options.force ?? false, named: named.has(finding.path) };
    let step = applyStep(session, finding, how);
    if (step && "reason" in step && isLocalEdit(finding) && !how.force) {
      const answer = (await options.ask?.(finding)) ?? "skip";
      if (answer === "overwrite") step = applyStep(session, finding, { ...how, force: true });
      else if (answer !== "skip") {
        settled.push(answer);
        continue;
      } else if (finding.state === "conflict") conflicts.push(finding);
    }
    steps.push(step);
  }
  const result = await carryOut(session, wanted, steps, options.actions ?? true);
  const followed = await followSettledSources(session, findings, result, options);
  // The files behind a new directory link get their bases and first versions from a look.
  const linked = result.changes
    .map(({ path }) => path)
    .filter((path) => wanted.entries.get(path)?.origin.type === "directory");
  if (linked.length > 0 && !session.dryRun)
    await survey(session, { paths: linked, wanted, orphans: false, lenient: true });
  return {
    ...joinResults([...moves, ...settled, result, ...followed]),
    conflicts,
  };
}

async function readFollowingMoves(
  session: Session,
  profile: string | undefined,
): Promise<{ wanted: Wanted; moves: Result[] }> {
  const wanted = await Wanted.read(session, { profile });
  if (wanted.lost.length === 0) return { wanted, moves: [] };
  const moves = await (await import("../repo/follow.js")).followMovedRepos(session, wanted);
  return { wanted: moves.length > 0 ? await Wanted.read(session, { profile }) : wanted, moves };
}

/** A generated target can be made only once its settled source is on disk, in a second operation. */
export async function followSettledSources(
  session: Session,
  findings: readonly Finding[],
  { changes }: Result,
  { force, actions }: Pick<ApplyOptions, "force" | "actions"> = {},
): Promise<Result[]> {
  const generated = findings.filter(
    (it) => it.hostConflict && it.entry?.origin.type === "generated",
  );
  const paths = new Set(
    generated.map(({ path }) => path).filter((path) => changes.some((it) => it.path === path)),
  );
  if (paths.size === 0 || session.dryRun) return [];
  const only = ({ path, state }: Finding): boolean =>
    paths.has(path) && (force || state === "outdated" || state === "unlinked");
  return [await apply(session, { force, actions, only })];
}

async function carryOut(
  session: Session,
  wanted: Wanted,
  steps: readonly (Change | Skip | undefined)[],
  withActions: boolean,
): Promise<Result> {
  const plan = planOf(steps);
  const directoryMode = (path: Path): number | undefined => wanted.directoryModes.get(path)?.mode;
  if (!withActions) return operate(session, plan, directoryMode);

  // In the repos' own order, which is the one that their actions may count on.
  const entriesOf = (changes: readonly { path: Path }[]): Entry[] => {
    const paths = new Set(changes.map(({ path }) => path));
    return [...wanted.entries.values()].filter(({ target }) => paths.has(target));
  };
  const actions = new Actions(session, wanted);
  const changing = entriesOf(plan.changes);
  const blocked = actions.before(changing);
  const changes = plan.changes.filter(({ path }) => !blocked.has(path));
  actions.owe(changing.filter(({ target }) => !blocked.has(target)));
  const result = await operate(session, { ...plan, changes }, directoryMode);
  actions.after(
    entriesOf(result.changes),
    new Set([...blocked, ...result.skipped.map(({ path }) => path)]),
  );
  return {
    operation: result.operation,
    changes: [...result.changes, ...actions.ran],
    skipped: [...result.skipped, ...actions.skipped],
  };
}
