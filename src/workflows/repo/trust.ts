import { maskValues } from "../../content/secrets-values.js";
import type { Action } from "../../model/entry.js";
import { DotError, problemOf } from "../../model/errors.js";
import type { Result } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { operate } from "../operate/operate.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { survey } from "../survey/survey.js";
import { repoChange } from "./add.js";

/** What an untrusted repo would do if it were let. */
export interface HeldBack {
  readonly repo: Repo;
  readonly wishes: readonly string[];
}

export function setTrust(session: Session, name: string, trusted: boolean): Promise<Result> {
  findRepo(session, name);
  return session.exclusive(() => {
    const repo = findRepo(session, name);
    const change = repoChange(trusted ? "trust" : "distrust", repo, { ...repo, trusted });
    return operate(session, { changes: repo.trusted === trusted ? [] : [change], skipped: [] });
  });
}

/** The untrusted repos that ask for more than files in their target. Nothing of them runs for this. */
export async function heldBack(session: Session): Promise<HeldBack[]> {
  if (session.repos.every(({ trusted }) => trusted)) return [];
  const { wanted, findings } = await survey(session, { orphans: false });
  return wanted.open.flatMap(({ repo, reading }) => {
    if (repo.trusted) return [];
    const actions = [
      ...(reading.beforeApply?.(true) ?? []),
      ...reading.entries.flatMap(({ before = [], after = [] }) => [...before, ...after]),
      ...(reading.afterApply?.(true) ?? []),
    ];
    const wishes = new Set([
      ...actions.filter((action) => action.repo === repo.name).map(describe),
      ...(reading.needsTrust?.() ?? []).map(maskValues),
      ...findings.flatMap(({ repo: owner, problem }) =>
        owner === repo.name &&
        problem?.code === "untrusted" &&
        !problem.message.startsWith("the command `")
          ? problem.message.replace(/: held back.*/s, "")
          : [],
      ),
    ]);
    return wishes.size > 0 ? [{ repo, wishes: [...wishes] }] : [];
  });
}

function describe(action: Action): string {
  if (action.script) return `the script ${action.script}`;
  try {
    return `the action ${action.name}: ${maskValues(action.command)}`;
  } catch (error) {
    // Its command is a template, which may itself need a command.
    return `the action ${action.name} (${problemOf(error).message})`;
  }
}

/** The repo that is meant when none is named. */
export function onlyRepo({ repos }: Session): Repo {
  const [repo, ...others] = repos;
  if (repo && others.length === 0) return repo;
  const hint = repo
    ? `name one of: ${repos.map(({ name }) => name).join(", ")}`
    : "run `dot repo add <path>`";
  throw new DotError("usage", repo ? "there are several repos" : "there is no repo yet", hint);
}
