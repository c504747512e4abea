import type { Context } from "../engine/context.js";
import { readStatus } from "../engine/status/read-status.js";
import { openRepoNamed } from "../engine/wanted/open-repos.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { findRepoCheckout } from "../git/checkout.js";
import type { Git } from "../git/git.js";
import { PrivateCheckout } from "../git/private-checkout.js";
import { openUsersGit } from "../git/users-git.js";
import { readBases } from "../ledger/bases.js";
import { DotError } from "../model/errors.js";
import { isPrivate } from "../model/mode.js";
import type { Path } from "../model/paths.js";
import { isBare, type Repo } from "../model/repo.js";
import { changeMode } from "../system/files.js";
import { lstat } from "../system/read.js";
import { findPresentRepo } from "./cd.js";
import { restoreSourceModes } from "./repo/source-modes.js";

/** Runs the user's git command in a repo, and returns git's exit code. */
export async function runGit(
  context: Context,
  name: string | undefined,
  args: readonly string[],
): Promise<number> {
  const repo = findPresentRepo(context, name);
  const git = openUsersGit(repo, findRepoCheckout(repo.path), context.reporter.warn);
  await recordLinkedFiles(context, repo);
  if (isBare(repo)) return runInWorkTree(context, repo, git, args);
  const privateCheckout = new PrivateCheckout(repo.path);
  const exit = privateCheckout.run(() => git.attached(args));
  if (privateCheckout.hasNarrowed()) await restoreModes(context, repo, privateCheckout);
  return exit;
}

/** A private umask would close every directory that git makes in home, so private files are closed afterwards. */
function runInWorkTree({ ledger }: Context, repo: Repo, git: Git, args: readonly string[]): number {
  if (args.find((word) => !word.startsWith("-")) === "clean") {
    const message = `\`git clean\` would delete all in ${repo.target} that ${repo.name} does not track`;
    throw new DotError("unsupported", message, "`dot clean` deletes only leftovers");
  }
  const modeOf = (path: Path): number | undefined => {
    const stats = lstat(path);
    return stats?.isFile() ? stats.mode & 0o777 : undefined;
  };
  const closed = [...readBases(ledger)].filter(
    ([path, base]) => base.repo === repo.name && isPrivate(modeOf(path) ?? base.mode ?? 0o777),
  );
  const exit = git.attached(args);
  for (const [path] of closed) {
    const mode = modeOf(path) ?? 0;
    if (!isPrivate(mode)) changeMode(path, mode & 0o700);
  }
  return exit;
}

/** A command such as `git restore` discards an edit that was made through a link. */
async function recordLinkedFiles(context: Context, { name, layout }: Repo): Promise<void> {
  if (isBare({ layout })) {
    await unlessUnreadable(() => readStatus(context, { orphans: false }));
    return;
  }
  const paths = [...readBases(context.ledger)].flatMap(([path, { repo, method }]) =>
    repo === name && method !== "copy" ? path : [],
  );
  if (paths.length === 0) return;
  await unlessUnreadable(() => readStatus(context, { paths, orphans: false, lenient: true }));
}

async function restoreModes(
  context: Context,
  { name }: Repo,
  privateCheckout: PrivateCheckout,
): Promise<void> {
  const wanted = await unlessUnreadable(() => Wanted.read(context));
  const open = openRepoNamed(wanted?.open ?? [], name);
  if (open) restoreSourceModes(privateCheckout, open);
  else privateCheckout.restoreModes((_, usual, isNew) => (isNew ? usual & 0o700 : usual));
}

/** git is how the user repairs a manifest, so a broken one must not stop it. */
async function unlessUnreadable<T>(read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof DotError) return undefined;
    throw error;
  }
}
