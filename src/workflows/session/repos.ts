import { readdirSync } from "node:fs";
import { expand, toPath } from "../../disk/home.js";
import { isDirectory, realPath } from "../../disk/read.js";
import { isNeverManaged, type KnownDirectories } from "../../disk/walk.js";
import type { LayoutContext, Reading } from "../../layouts/layout.js";
import { withoutLodgers } from "../../layouts/lodgers.js";
import { loadLayout } from "../../layouts/registry.js";
import { hasBases } from "../../ledger/entries.js";
import { DotError, type Problem, problemOf } from "../../model/errors.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { suggest } from "../../model/suggest.js";
import { GitState } from "./git-state.js";
import { configMemory } from "./memory.js";
import type { Session } from "./session.js";
import { shellFor } from "./shell.js";
import { withoutWidening } from "./untrusted-modes.js";

export interface OpenRepo {
  readonly repo: Repo;
  readonly reading: Reading;
  /** Undefined for a repo that is not made yet. */
  readonly git?: GitState | undefined;
}

/** A repo that is not there. What it wants is unknown, which is not the same as nothing. */
export interface LostRepo {
  readonly repo: Repo;
  readonly problem: Problem;
}

export interface ReadOptions {
  readonly profile?: string | undefined;
  readonly known?: KnownDirectories | undefined;
}

/** Reads every repo, as `profile` if one is given. A broken manifest throws. */
export async function openRepos(
  session: Session,
  { profile = session.preview, known }: ReadOptions = {},
): Promise<{ open: OpenRepo[]; lost: LostRepo[] }> {
  const { host, repos } = session;
  const open: OpenRepo[] = [];
  const lost: LostRepo[] = [];
  for (const repo of repos) {
    const name = profile ?? repo.profile ?? host.profile;
    // Among several repos it is enough that one knows the profile, which is checked below.
    const named = profile !== undefined && profile !== host.name && repos.length === 1;
    const opened = await openRepo(session, repo, { profile: { name, named }, known });
    if ("problem" in opened) lost.push(opened);
    else open.push(opened);
  }
  if (profile !== undefined && profile !== host.name) requireProfile(profile, open);
  return { open, lost };
}

async function openRepo(
  session: Session,
  repo: Repo,
  options: Pick<LayoutContext, "profile" | "known">,
): Promise<OpenRepo | LostRepo> {
  let git: GitState;
  try {
    git = await GitState.read(session, repo);
  } catch (error) {
    return {
      repo,
      problem:
        (isDirectory(repo.path) ? undefined : absenceOf(session, repo)) ??
        problemOf(error, repo.path),
    };
  }
  const absence = absenceOf(session, repo);
  if (absence) return { repo, problem: absence };
  const { host, repos } = session;
  const { requireContent } = git;
  const context = {
    ...options,
    host,
    repos,
    requireContent,
    shell: shellFor(repo),
    remember: configMemory(session),
  };
  try {
    const layout = await loadLayout(repo.layout);
    const asRead = withoutLodgers(await layout.read(repo, context), repo.path);
    const noted =
      repo.layout === "mirror"
        ? asRead
        : (await import("../../layouts/mode-notes.js")).withModeNotes(asRead, repo);
    const reading = await git.applyTo(
      repo.trusted ? noted : withoutWidening(session.db, repo, noted),
    );
    for (const warning of reading.warnings) session.reporter.warn(warning);
    return { repo, reading, git };
  } catch (error) {
    await git.checkFilters().catch(() => {});
    const problem = git.causeOf(error);
    if (problem) return { repo, problem };
    throw error;
  }
}

/** For an answer that would otherwise look complete, though part of a repo could not be read. */
export function warnOfUnknown({ reporter }: Session, open: readonly OpenRepo[]): void {
  for (const { problem } of open.flatMap(({ reading }) => reading.unknown)) {
    reporter.warn(`${problem.message}; ${problem.hint}`);
  }
}

/** The repo that `--repo` or `$DOT_REPO` names, by name or by path. The only repo needs no name. */
export function findRepo(session: Session, name: string | undefined): Repo {
  const { repos } = session;
  const found =
    name === undefined
      ? repos.find(() => repos.length === 1)
      : (repos.find((repo) => repo.name === name) ??
        repos.find((repo) => realPath(repo.path) === realPath(toPath(name))));
  if (found) return found;
  const names = repos.map((repo) => repo.name);
  const hint =
    names.length > 0 ? `the repos are: ${names.join(", ")}` : "run `dot repo add <path>`";
  const unnamed = repos.length > 0 ? "name the repo that you mean" : "there is no repo yet";
  const cause = name === undefined ? unnamed : `there is no repo named "${name}"`;
  throw new DotError("no-such-repo", cause, hint);
}

function requireProfile(profile: string, open: readonly OpenRepo[]): void {
  const known = open.flatMap(({ reading }) => reading.profiles);
  if (known.includes(profile)) return;
  const near = suggest(profile, known);
  const hint = near ? `did you mean "${near}"?` : "`dot profile` lists the profiles";
  throw new DotError("no-such-profile", `no repo has a profile named "${profile}"`, hint);
}

function absenceOf(session: Session, { name, path }: Repo): Problem | undefined {
  const gone = (how: string): Problem => ({
    code: "repo-missing",
    message: `the repo ${name} at ${path} ${how}`,
    hint: `if it has moved, run \`dot apply\` or \`dot repo move ${shellWord(name)} <where it is now>\`; else bring it back, clone it again with \`dot init <url>\`, or run \`dot repo remove ${shellWord(name)}\``,
  });
  try {
    if (!isDirectory(path)) return gone("is not there");
    // An unmounted disk leaves an empty directory; a repo that dropped its last file has a manifest.
    const isEmpty = readdirSync(expand(path)).every(isNeverManaged);
    return isEmpty && hasBases(session.db, name) ? gone("is empty") : undefined;
  } catch (error) {
    return problemOf(error, path);
  }
}
