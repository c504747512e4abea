import type { Context } from "../engine/context.js";
import { readStatus } from "../engine/status/read-status.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { findRepoCheckout } from "../git/checkout.js";
import { PrivateCheckout } from "../git/private-checkout.js";
import { openUsersGit } from "../git/users-git.js";
import { readBases } from "../ledger/bases.js";
import { DotError } from "../model/errors.js";
import type { Repo } from "../model/repo.js";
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
  const privateCheckout = new PrivateCheckout(repo.path);
  const exit = privateCheckout.run(() => git.attached(args));
  if (privateCheckout.hasNarrowed()) await restoreModes(context, repo, privateCheckout);
  return exit;
}

/** A command such as `git restore` discards an edit that was made through a link. */
async function recordLinkedFiles(context: Context, { name }: Repo): Promise<void> {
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
  const open = wanted?.open.find(({ repo }) => repo.name === name);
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
