import type { Comparison } from "../../engine/compare.js";
import type { Context } from "../../engine/context.js";
import { cacheFor } from "../../engine/status/cache/clean-cache.js";
import { readStatus, type Selection } from "../../engine/status/read-status.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { warnOfXdgMismatch } from "../../engine/wanted/xdg-warnings.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Finding } from "../../model/finding.js";
import { joinResults, type Result } from "../../model/plan.js";
import type { MergeTool } from "../merge/resolver.js";
import { profileChanges } from "../profile.js";
import { type DeployOptions, deploy, deploySettled } from "./deploy.js";
import { needsDecision } from "./plan.js";

export type LocalEditChoice = "overwrite" | "save" | "merge" | "skip";

/** How `apply` asks the user. No lock is held while it waits for an answer. */
export interface ApplyQuestions {
  /** Offers to trust the repos that ask for more than files in their target. */
  trust(): Promise<void>;
  localEdit(finding: Finding): Promise<LocalEditChoice>;
  readonly mergeTool: MergeTool;
}

export interface ApplyOptions extends Selection, Pick<DeployOptions, "actions" | "first"> {
  readonly force?: boolean | undefined;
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

/** Brings the repos' files to disk. It never deletes, and leaves local edits alone unless told to. */
export async function apply(context: Context, options: ApplyOptions): Promise<Applied> {
  const { profile, force = false, actions, first = [], only = () => true, ask } = options;
  await ask?.trust();

  // Read and classify.
  const { wanted, moves } = await readFollowingMoves(context, profile);
  warnOfXdgMismatch(context, wanted);
  const status = await readStatus(context, {
    ...options,
    wanted,
    orphans: false,
    goneForGood: force,
    cache: cacheFor(context, options),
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
  const result = await deploy(
    context,
    { ...status, findings },
    {
      actions,
      first: [...(profile ? profileChanges(context, profile) : []), ...first],
      overwrites: (finding) => force || choices.get(finding) === "overwrite",
    },
  );
  const regenerated = await deploySettled(context, findings, result, options);

  const left = findings.filter((it) => it.state === "conflict" && choices.get(it) === "skip");
  return {
    ...joinResults([...moves, ...kept.values(), result, regenerated]),
    conflicts: options.showsConflicts ? await compareConflicts(context.ledger, left) : [],
  };
}

async function readFollowingMoves(
  context: Context,
  profile: string | undefined,
): Promise<{ wanted: Wanted; moves: Result[] }> {
  const wanted = await Wanted.read(context, { profile });
  if (wanted.lost.length === 0) return { wanted, moves: [] };
  const moves = await (await import("../repo/find-moved.js")).followMovedRepos(context, wanted);
  return { wanted: moves.length > 0 ? await Wanted.read(context, { profile }) : wanted, moves };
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
