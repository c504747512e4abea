import { mergeLists } from "../../catalog/packages/merge-list.js";
import { isDirectory } from "../../disk/read.js";
import type { Traffic } from "../../fleet/branch.js";
import { checkoutOfRepo, commandSettingOf } from "../../fleet/checkout.js";
import { type Account, exchange, isUnfinished } from "../../fleet/exchange.js";
import { Git } from "../../fleet/git.js";
import type { FileMerger, Side } from "../../fleet/merge.js";
import { checkoutsOf } from "../../fleet/nesting.js";
import { currentBranch, remoteOf } from "../../fleet/remote.js";
import { repoStatus } from "../../fleet/status.js";
import { Veil } from "../../fleet/veil.js";
import { MANIFEST } from "../../layouts/mirror/manifest.js";
import { mergeManifests } from "../../layouts/mirror/merge-manifest.js";
import { DotError, problemOf } from "../../model/errors.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import type { Survey } from "../survey/survey.js";
import { Committable } from "./committable.js";
import type { Channel } from "./share.js";

/** What git did for one repo. */
export interface RepoSync extends Readonly<Traffic> {
  readonly repo: Repo;
  /** `halted` where git may not be used, or may have left its markers in the files. */
  readonly git: "none" | "local" | "remote" | "halted";
  readonly committed: readonly Path[];
  readonly skipped: readonly Skip[];
  readonly veil: Veil;
  /** Present if the remote answered. */
  readonly channel?: Channel | undefined;
}

/** Commits, pulls and pushes. Of a repo that `surveyed` could not read, nothing is committed. */
export async function syncRepo(
  session: Session,
  repo: Repo,
  surveyed: Survey | undefined,
  prefer: Side | undefined,
): Promise<RepoSync> {
  const open = surveyed?.wanted.open.find((each) => each.repo.name === repo.name);
  const committable = open && new Committable(session, open);
  const traffic = { pulled: 0, pushed: 0 };
  const top = isDirectory(repo.path) ? checkoutOfRepo(repo.path) : undefined;
  const veil = new Veil(top ?? repo.path);
  const idle = { repo, ...traffic, committed: [], skipped: [], veil };
  const account: Account = { committed: [], ignored: [], problems: [], reached: new Map() };
  try {
    const checkouts = checkoutsOf(repo.path, top, committable?.files ?? [], (it) =>
      // Left alone, even `git status` rewrites the index.
      gitFor(repo, it).with(session.dryRun ? { env: { GIT_OPTIONAL_LOCKS: "0" } } : {}),
    );
    const [first] = checkouts;
    if (!first) return { ...idle, git: "none" };
    if (checkouts.some(isUnfinished)) throw unfinished(repo);
    for (const checkout of checkouts) {
      await exchange(checkout, {
        host: session.host.name,
        dryRun: session.dryRun,
        mergerFor: (path) => mergerFor(repo, path),
        wasManaged: (path) => committable?.wasManaged(path) ?? false,
        screen: async (paths) => (await committable?.screen(paths)) ?? [],
        vet: repo.trusted ? undefined : linkGuard(repo, surveyed),
        prefer,
        veil,
        traffic,
        account,
      });
    }
    warnOfIgnored(session, repo, account.ignored);
    if (!session.dryRun && committable?.held.length === 0 && account.problems.length === 0) {
      await noteWhatIsLeft(session, repo);
    }
    const { git } = first;
    const remote = account.reached.get(git.directory);
    const problems = account.problems.map((problem) => skipFor(repo.path, problem));
    return {
      ...idle,
      ...traffic,
      git: (remote ?? remoteOf(git, currentBranch(git))) ? "remote" : "local",
      committed: account.committed,
      skipped: [...(committable?.held ?? []), ...problems],
      channel: remote && { repo, git, remote },
    };
  } catch (error) {
    return { ...idle, git: "halted", skipped: [skipFor(repo.path, problemOf(error))] };
  }
}

/** Files that dot writes for several hosts at once are merged by what they say, not by their lines. */
function mergerFor(repo: Repo, path: Path): FileMerger | undefined {
  if (path === joinPath(repo.path, MANIFEST)) return mergeManifests;
  const isList = isWithin(path, joinPath(repo.path, "_packages")) && path.endsWith(".txt");
  return isList ? mergeLists : undefined;
}

/** An untrusted repo's hooks are passed over. Its filters cannot be: they may be what encrypts it. */
function gitFor({ name, trusted }: Repo, top: Path): Git {
  if (trusted) return new Git(top);
  const git = new Git(top, { config: { "core.hooksPath": "/dev/null" } });
  const setting = commandSettingOf(git);
  if (setting === undefined) return git;
  throw new DotError(
    "untrusted",
    `not synced: its git config sets ${setting}, which can run a command`,
    `if the repo is yours, run \`dot repo trust ${name}\``,
  );
}

/** A pull into a linked source is a deployment, which `sync` does not do for an untrusted repo. */
function linkGuard(repo: Repo, surveyed: Survey | undefined): (incoming: Path[]) => void {
  const linked = (surveyed?.findings ?? []).flatMap(({ entry, tie, onDisk, members }) => {
    const isLinked =
      tie === "symlink" || tie === "parent" || (members && onDisk.kind === "symlink");
    return isLinked && entry?.source ? entry.source : [];
  });
  return (incoming) => {
    const scope = new Scope(linked);
    if (scope.isEverything || !incoming.some((path) => scope.has(path))) return;
    throw new DotError(
      "untrusted",
      "not pulled: the repo is untrusted, and its changes would reach home through links",
      `run \`dot repo trust ${repo.name}\`, or look and pull yourself: \`git -C ${repo.path} diff HEAD...@{u}\``,
    );
  };
}

function warnOfIgnored({ reporter }: Session, repo: Repo, ignored: readonly Path[]): void {
  const [first, ...more] = ignored;
  if (first === undefined) return;
  const which = more.length > 0 ? `${first} and ${more.length} more` : first;
  reporter.warn(`the ignore rules of ${repo.name} keep ${which} out of git, and off other hosts`);
}

/** `drift` sends people here for any uncommitted file, so the ones that are not dot's need a word. */
async function noteWhatIsLeft({ reporter }: Session, repo: Repo): Promise<void> {
  if ((await repoStatus(repo)).uncommitted === 0) return;
  reporter.note(
    `${repo.name} has uncommitted files that dot does not manage; \`git -C ${repo.path} status\` lists them`,
  );
}

function unfinished({ path }: Repo): DotError {
  return new DotError(
    "unfinished",
    "not synced: git is halfway through a merge or rebase",
    `finish or abort it (\`git -C ${path} status\` says how), then run \`dot sync\``,
  );
}
