import type { Comparison } from "../../engine/compare.js";
import type { Context } from "../../engine/context.js";
import { findSteps, newSteps, type RepoStep } from "../../engine/setup/read-steps.js";
import { StepRunner } from "../../engine/setup/step-runner.js";
import { cacheFor } from "../../engine/status/cache/clean-cache.js";
import {
  readStatus,
  type Selection,
  type Status,
  type StatusOptions,
} from "../../engine/status/read-status.js";
import { findRepo, type ReadOptions } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { warnOfXdgMismatch } from "../../engine/wanted/xdg-warnings.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { NewPin } from "../../model/download.js";
import type { Finding } from "../../model/finding.js";
import { joinResults, type Result } from "../../model/plan.js";
import {
  type AskQuestion,
  answerQuestions,
  checkTypedAnswers,
  type TypedAnswers,
} from "../answers.js";
import type { MergeTool } from "../merge/resolver.js";
import { profileChanges } from "../profile.js";
import { type DeployOptions, deploy, deploySettled } from "./deploy.js";
import { fetchForReading, fetchForWriting } from "./fetch.js";
import { deployNeeded } from "./needed-targets.js";
import { needsDecision } from "./plan.js";
import { withSecondRound } from "./second-round.js";

export type LocalEditChoice = "overwrite" | "save" | "merge" | "skip";

/** How `apply` asks the user. No lock is held while it waits for an answer. */
export interface ApplyQuestions {
  /** Offers to trust the repos that ask for more than files in their target. */
  trust(): Promise<void>;
  readonly question: AskQuestion;
  localEdit(finding: Finding): Promise<LocalEditChoice>;
  readonly mergeTool: MergeTool;
}

export interface ApplyOptions
  extends Selection,
    Pick<StatusOptions, "lenient">,
    Pick<DeployOptions, "actions" | "first"> {
  readonly force?: boolean | undefined;
  /** Asks the password managers again, also for the files that look right. */
  readonly refresh?: boolean | undefined;
  /** Variables to store for this host first. */
  readonly variables?: TypedAnswers | undefined;
  /** Pins to move, in the same operation. */
  readonly pins?: readonly NewPin[] | undefined;
  readonly renewal?: ReadOptions["renewal"];
  /** Runs between the `before` steps and the files. */
  readonly prepare?: (() => Promise<Result>) | undefined;
  /** Becomes the host's profile, in the same operation. */
  readonly profile?: string | undefined;
  /** Only the findings that pass this test are applied. */
  readonly only?: ((finding: Finding) => boolean) | undefined;
  /** Without it, every local edit is skipped. */
  readonly ask?: ApplyQuestions | undefined;
  /** Whether to compare the two sides of the conflicts that remain. */
  readonly showsConflicts?: boolean | undefined;
}

export interface Applied extends Result {
  /** The first few of the conflicts that were left alone. */
  readonly conflicts: readonly Comparison[];
}

/** With more conflicts than this, their diffs would hide the result. */
const MAX_SHOWN_CONFLICTS = 10;

/**
 * Brings the repos' files to disk, with the questions and set-up steps around them. It never
 * deletes, and leaves local edits alone unless told to.
 */
export async function apply(context: Context, options: ApplyOptions): Promise<Applied> {
  const { profile, pins, renewal, ask, prepare } = options;
  checkTypedAnswers(options.variables);
  await ask?.trust();
  let { moves, wanted } = await readFollowingMoves(context, { profile, pins, renewal });
  warnOfXdgMismatch(context, wanted);

  const answered = await answerQuestions(context, {
    wanted,
    reading: { profile, pins, renewal },
    typed: options.variables,
    ask: ask?.question,
  });
  const reading = { profile, pins, renewal, answers: answered.answers };
  if (answered.changes.length > 0) wanted = await Wanted.read(context, reading);

  const runner = new StepRunner(context, (paths) =>
    deployNeeded(context, paths, { reading, force: options.force }),
  );
  const known = stepsToRun(context, wanted, options, "before");
  const before = [await runner.run(known)];
  if (prepare && runner.unprepared.size === 0) before.push(await prepare());
  // What has run may have changed what the repos' commands and conditions give.
  const hasRun = !context.dryRun && before.some(({ changes }) => changes.length > 0);
  if (hasRun) wanted = await Wanted.read(context, reading);
  // The secrets come only now, since a step or a package may install the password manager.
  const whole = await fetchForReading(context, wanted, reading, options);
  if (whole) {
    const late = await runner.run(newSteps(stepsToRun(context, whole, options, "before"), known));
    before.push(late);
    wanted = late.changes.length > 0 ? await Wanted.read(context, reading) : whole;
  }

  const isSelected = (finding: Finding): boolean =>
    !runner.unprepared.has(finding.repo ?? "") && (options.only?.(finding) ?? true);
  const files = await applyFiles(context, wanted, reading, { ...options, only: isSelected });
  const after = await runner.run(stepsToRun(context, wanted, options, "after"));
  return { ...files, ...joinResults([...moves, answered, ...before, files, after]) };
}

/** An apply of only some files runs no steps. */
function stepsToRun(
  context: Context,
  wanted: Wanted,
  { actions = true, paths, only, repo }: ApplyOptions,
  time: "before" | "after",
): RepoStep[] {
  if (!actions || paths?.length || only) return [];
  return findSteps(wanted, repo && findRepo(context, repo).name).filter(
    ({ step }) => step.before === (time === "before"),
  );
}

async function applyFiles(
  context: Context,
  wanted: Wanted,
  reading: ReadOptions,
  options: ApplyOptions & { only(finding: Finding): boolean },
): Promise<Applied> {
  const { profile, force = false, refresh, actions, first = [], only, ask } = options;

  // Classify, and fetch what must be written.
  const classify = (wanted: Wanted): Promise<Status> =>
    readStatus(context, {
      ...options,
      wanted,
      orphans: false,
      goneForGood: force,
      cache: cacheFor(context, options),
    });
  const seen = await classify(wanted);
  if (refresh && context.dryRun)
    context.reporter.note("a dry run asks no password manager, and so shows no changed secret");
  const named = options.repo === undefined ? context.repos : [findRepo(context, options.repo)];
  const repos = new Set(named.map(({ name }) => name));
  const { status, pinning } = context.dryRun
    ? { status: seen, pinning: [] }
    : await fetchForWriting(context, seen, {
        reading,
        classify,
        isSelected: only,
        repos,
        force,
        refresh,
      });
  const selected = status.findings.filter(only);

  // Decide.
  const choices = new Map<Finding, LocalEditChoice>();
  for (const finding of force ? [] : selected.filter(needsDecision)) {
    choices.set(finding, (await ask?.localEdit(finding)) ?? "skip");
  }
  const kept = ask
    ? await keepLocalEdits(context, choices, ask.mergeTool)
    : new Map<Finding, Result>();

  // Plan and execute.
  const findings = selected.filter((finding) => !kept.has(finding));
  const deployed = await deploy(
    context,
    { ...status, findings },
    {
      actions,
      first: [...(profile ? profileChanges(context, profile) : []), ...first, ...pinning],
      overwrites: (finding) => force || choices.get(finding) === "overwrite",
    },
  );
  const result = await withSecondRound(context, status, deployed, {
    classify: () => classify(status.wanted),
    isSelected: only,
    actions,
  });
  const regenerated = await deploySettled(context, findings, result, options);

  const left = findings.filter((it) => it.state === "conflict" && choices.get(it) === "skip");
  return {
    ...joinResults([...kept.values(), result, regenerated]),
    conflicts: options.showsConflicts ? await compareConflicts(context.ledger, left) : [],
  };
}

async function readFollowingMoves(
  context: Context,
  reading: ReadOptions,
): Promise<{ wanted: Wanted; moves: Result[] }> {
  const wanted = await Wanted.read(context, reading);
  if (wanted.lost.length === 0) return { wanted, moves: [] };
  const moves = await (await import("../repo/find-moved.js")).followMovedRepos(context, wanted);
  return { wanted: moves.length > 0 ? await Wanted.read(context, reading) : wanted, moves };
}

/** Saves or merges the edits that the user wants to keep, each in an operation of its own. */
async function keepLocalEdits(
  context: Context,
  choices: ReadonlyMap<Finding, LocalEditChoice>,
  tool: MergeTool,
): Promise<Map<Finding, Result>> {
  const results = new Map<Finding, Result>();
  for (const [finding, choice] of choices) {
    const paths = [finding.path];
    if (choice === "save") {
      const { save } = await import("../save/save.js");
      const only = ({ path }: Finding): boolean => path === finding.path;
      results.set(finding, await save(context, { paths, force: true, only }));
    } else if (choice === "merge") {
      const { merge } = await import("../merge/merge.js");
      results.set(finding, await merge(context, { paths, tool }));
    }
  }
  return results;
}

async function compareConflicts(
  ledger: Ledger,
  conflicts: readonly Finding[],
): Promise<Comparison[]> {
  const comparisons: Comparison[] = [];
  for (const conflict of conflicts.slice(0, MAX_SHOWN_CONFLICTS)) {
    comparisons.push(await (await import("../diff/diff.js")).compareFinding(ledger, conflict));
  }
  return comparisons;
}
