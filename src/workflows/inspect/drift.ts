import { lstat } from "../../disk/read.js";
import type { RepoStatus } from "../../git/status.js";
import { statusKey } from "../../git/status-key.js";
import { readPendingActions } from "../../ledger/actions.js";
import type { Finding } from "../../model/finding.js";
import type { Repo } from "../../model/repo.js";
import { memory } from "../session/memory.js";
import { warnOfOtherPlaces } from "../session/other-places.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { Calm } from "../survey/calm.js";
import { type Survey, type SurveyOptions, survey } from "../survey/survey.js";

/** Counting lines means reading and comparing files, so only a list this short gets it. */
const MAX_MEASURED = 20;

export interface Drift extends Pick<Survey, "findings" | "total"> {
  readonly repos: readonly (RepoStatus & { readonly name: string })[];
  /** The `after` actions that failed or were cut off, and that the next apply runs. */
  readonly owed: readonly string[];
}

export interface Edit {
  readonly at: number | undefined;
  readonly lines: { readonly added: number; readonly removed: number } | undefined;
}

export interface DriftOptions extends SurveyOptions {
  /** Findings that are `ok` may be left out, which is quicker. */
  readonly brief?: boolean;
}

export async function drift(session: Session, selection: DriftOptions): Promise<Drift> {
  const isWhole = !selection.paths?.length && selection.repo === undefined;
  const calm = selection.brief && isWhole ? new Calm(session) : undefined;
  // git looks at the repos while the survey looks at the files.
  const statuses = session.repos
    .filter(({ name }) => selection.repo === undefined || name === selection.repo)
    .map(async (repo) => ({ name: repo.name, ...(await statusOf(session, repo, calm)) }));
  const [{ findings, total, wanted }, ...repos] = await Promise.all([
    survey(session, { ...selection, calm }),
    ...statuses,
  ]);
  warnOfOtherPlaces(session, wanted);
  return { findings, total, repos, owed: isWhole ? owedActions(session, wanted) : [] };
}

function owedActions({ db }: Session, wanted: Wanted): string[] {
  const runnable = readPendingActions(db).filter(({ path, name }) => {
    const action = wanted.entries.get(path)?.after?.find((it) => it.name === name);
    return action && wanted.repo(action.repo)?.trusted;
  });
  return [...new Set(runnable.map(({ name }) => name))];
}

function statusOf(session: Session, repo: Repo, calm: Calm | undefined): Promise<RepoStatus> {
  const ask = async (): Promise<RepoStatus> =>
    (await import("../../git/status.js")).repoStatus(repo);
  const key = statusKey(repo.path, calm?.sourceDirectories);
  return key === undefined ? ask() : memory(session)(`status of ${repo.name}`, key, ask);
}

/** When each modified file was edited, and by how many lines. */
export async function editsOf(
  { db }: Session,
  findings: readonly Finding[],
): Promise<Map<Finding, Edit>> {
  const modified = findings.filter(({ state }) => state === "modified");
  const isShort = modified.length > 0 && modified.length <= MAX_MEASURED;
  const counts = isShort
    ? await (await import("./edit-sizes.js")).editSizes(db, modified)
    : undefined;
  return new Map(
    modified.map((finding) => {
      const { path, actual } = finding;
      const file = actual.kind === "file" && typeof actual.data === "string" ? actual.data : path;
      return [finding, { at: lstat(file)?.mtimeMs, lines: counts?.get(finding) }];
    }),
  );
}
