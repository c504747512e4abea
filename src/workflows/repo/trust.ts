import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { readStatus } from "../../engine/status/read-status.js";
import { findRepo } from "../../engine/wanted/open-repos.js";
import type { Action } from "../../model/entry.js";
import { toProblem } from "../../model/errors.js";
import type { Result } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { maskValues } from "../../secrets/known-values.js";
import { repoChange } from "./change.js";
import { namedOrOnlyRepo } from "./name.js";

/** What an untrusted repo would do if it were trusted. */
export interface HeldBack {
  readonly repo: Repo;
  readonly requests: readonly string[];
}

export interface TrustResult extends Result {
  readonly name: string;
  readonly trusted: boolean;
  /** In a dry run, what the repo is kept from doing now. */
  readonly heldBack: readonly HeldBack[];
}

export async function trustRepo(
  context: Context,
  typed: string | undefined,
  trusted: boolean,
): Promise<TrustResult> {
  const { name } = namedOrOnlyRepo(context, typed);
  const result = await setTrust(context, name, trusted);
  const held = context.dryRun ? await heldBack(context) : [];
  return { ...result, name, trusted, heldBack: held.filter(({ repo }) => repo.name === name) };
}

export function setTrust(context: Context, name: string, trusted: boolean): Promise<Result> {
  findRepo(context, name);
  return context.exclusive(() => {
    const repo = findRepo(context, name);
    const change = repoChange(trusted ? "trust" : "distrust", repo, { ...repo, trusted });
    return executePlan(context, { changes: repo.trusted === trusted ? [] : [change], skipped: [] });
  });
}

/**
 * The untrusted repos that ask for more than files in their target. Finding them runs none of their
 * commands.
 */
export async function heldBack(context: Context): Promise<HeldBack[]> {
  if (context.repos.every(({ trusted }) => trusted)) return [];
  const { wanted, findings } = await readStatus(context, { orphans: false });
  return wanted.open.flatMap(({ repo, contents }) => {
    if (repo.trusted) return [];
    const actions = [
      ...(contents.beforeApply?.() ?? []),
      ...contents.entries.flatMap(({ before = [], after = [] }) => [...before, ...after]),
      ...Object.values(contents.afterApply?.([]) ?? {}).flat(),
    ];
    const requests = new Set([
      ...actions.filter((action) => action.repo === repo.name).map(describe),
      ...(contents.needsTrust?.() ?? []).map(maskValues),
      ...findings.flatMap(({ repo: owner, problem }) =>
        owner === repo.name &&
        problem?.code === "untrusted" &&
        !problem.message.includes("the command `")
          ? problem.message.replace(/: held back.*/s, "")
          : [],
      ),
    ]);
    return requests.size > 0 ? [{ repo, requests: [...requests] }] : [];
  });
}

function describe(action: Action): string {
  if (action.script) return `the script ${action.script}`;
  try {
    return `the action ${action.name}: ${maskValues(action.command)}`;
  } catch (error) {
    // The action's command is a template, which may itself need a command.
    return `the action ${action.name} (${toProblem(error).message})`;
  }
}
