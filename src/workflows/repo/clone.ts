import { readCheckoutRecords } from "../../engine/checkout-records.js";
import type { Context } from "../../engine/context.js";
import { openRepoNamed, openRepos } from "../../engine/wanted/open-repos.js";
import { type Checkout, openCheckout, type Trust } from "../../git/checkout.js";
import { downloadRepo, fillCheckout, UNFINISHED_CLONE } from "../../git/clone.js";
import { Git } from "../../git/git.js";
import { finishInterruptedStep } from "../../git/inspect.js";
import { isCheckout } from "../../git/locate.js";
import { withoutCredentials } from "../../git/messages.js";
import { isUnfilled } from "../../git/move-checkout.js";
import { resolveCommit } from "../../git/objects.js";
import { PrivateCheckout } from "../../git/private-checkout.js";
import { isRemote, remoteUrl, toRemoteUrl } from "../../git/remote.js";
import { requireGit } from "../../git/version.js";
import { hasWorkTree, isGitDirectory } from "../../layouts/bare/locate.js";
import { loadLayout, recogniseLayout, usualPlaces } from "../../layouts/registry.js";
import { DotError, type Problem } from "../../model/errors.js";
import { isWithin, joinPath, type Path, parentOf, withSuffix } from "../../model/paths.js";
import { type Result, skipFor } from "../../model/plan.js";
import { isBare, type LayoutName, type Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { makeOwnDirectory, removeTree, renamePath } from "../../system/files.js";
import { toPath } from "../../system/home.js";
import { places } from "../../system/places.js";
import { isDirectory, listNames, lstat, realPath } from "../../system/read.js";
import { isReplaced, recordCheckouts } from "../sync/checkout-history.js";
import { restoreUnpushedWork } from "../sync/unpushed-work.js";
import { type Added, addRepo, type RepoOptions } from "./add.js";
import { addAsBare, bareLayoutOf } from "./clone-bare.js";
import { nameFor } from "./name.js";
import { restoreSourceModes } from "./source-modes.js";
import { setTrust } from "./trust.js";

/** A dry run makes no clone, and so has no repo. */
export type Cloned = Result & Partial<Added>;

export interface CloneOptions extends RepoOptions {
  /** The URL is that of this machine's dotfiles, and not of a further repo. */
  readonly isInit?: boolean | undefined;
}

/** Whether `repo add` was given a remote. A git directory that is used with a work tree is none. */
export function isToBeCloned(written: string, layout: LayoutName | undefined): boolean {
  const path = toPath(written);
  const isRepo = layout ? isBare({ layout }) && isGitDirectory(path) : hasWorkTree(path);
  return isRemote(written) && !isRepo;
}

/**
 * Clones a remote among dot's own repos and adds it. A URL that is known already is not cloned
 * again, and a repo whose directory is gone is restored in its place.
 */
export async function cloneRepo(
  context: Context,
  written: string,
  options: CloneOptions,
): Promise<Cloned> {
  requireGit();
  const url = toRemoteUrl(written);
  const isCloneOfIt = (path: Path): boolean => remoteUrl(path) === withoutCredentials(url);
  const known =
    context.repos.find(({ path }) => isCloneOfIt(path)) ?? findLostRepo(context, url, options);
  const stem = url.replace(/(?:\/\.git)?\/*$/, "").replace(":", "/");
  const name = known?.name ?? nameFor(context.repos, stem, options.name);
  const takesUsualPlace = options.isInit && !known;
  const usual = takesUsualPlace ? (await usualPlaces()).map(realPath) : [];
  let path =
    known?.path ??
    usual.find((place) => isCheckout(place) && isCloneOfIt(place)) ??
    realPath(joinPath(places().data, name === "main" ? "repo" : `repos/${name}`));
  const isNew = isVacant(path);
  if (!isNew && !isCloneOfIt(path)) {
    throw new DotError(
      "in-the-way",
      `${path} is there already, and is no clone of ${withoutCredentials(url)}`,
      `\`dot repo add ${shellPath(path)}\` uses it as it is; or move it away, or choose another --name`,
    );
  }
  if (isNew && context.dryRun)
    return { operation: null, changes: [{ path, action: "clone" }], skipped: [] };

  const record =
    known && readCheckoutRecords(context.ledger, known).find(({ top }) => top === path);
  // Trust was given to the old remote's content, so a new remote loses it.
  const keepsTrust = known?.trusted && (!isNew || record?.url === withoutCredentials(url));
  const trust = { name, trusted: Boolean(options.trust || keepsTrust) };
  if (known && isBare(known)) {
    const clone = withSuffix(path, ".clone");
    if (known.trusted && !trust.trusted) await setTrust(context, name, false);
    if (!isNew) return addRepo(context, path, options);
    await downloadRepo(url, clone);
    return addAsBare(context, { clone, url, lost: known }, { ...options, layout: known.layout });
  }
  const privateCheckout = new PrivateCheckout(path);
  let filled: Filled | undefined;
  let added: Added;
  try {
    if (isNew) await downloadRepo(url, path);
    // An earlier command may have been killed just after the download.
    const isFresh = !known && !context.dryRun && isUnfilled(new Git(path));
    const layout = isFresh ? bareLayoutOf(path, options.layout) : undefined;
    if (layout)
      return await addAsBare(
        context,
        { clone: path, url, lost: undefined },
        { ...options, name, layout },
      );
    if (known?.trusted && !trust.trusted) await setTrust(context, name, false);
    filled = context.dryRun ? undefined : await fillIfEmpty(path, trust, privateCheckout);
    const moved = takesUsualPlace && filled ? await moveToUsualPlace(context, path) : undefined;
    if (filled && moved) {
      path = moved;
      privateCheckout.movedTo(path);
      filled = { ...filled, checkout: openCheckout(path, trust) };
    }
    added = await addRepo(context, path, { ...options, name });
  } catch (error) {
    // A clone made a moment ago, and never registered, holds nothing that the remote does not.
    const isRegistered = !known && context.repos.some((repo) => repo.path === path);
    if (isNew && !isRegistered) removeTree(path);
    throw error;
  }
  if (context.dryRun || !(filled || (record && isReplaced(path)))) return added;

  const { checkout = openCheckout(path, trust), problems = [] } = filled ?? {};
  const open = openRepoNamed((await openRepos(context)).open, name);
  if (open) restoreSourceModes(privateCheckout, open);
  checkout.git.attempt(["update-index", "-q", "--refresh"]);
  if (known) await restoreUnpushedWork(context, added.repo, checkout, record);
  recordCheckouts(context, added.repo, [checkout]);
  const head = resolveCommit(checkout.git, "HEAD");
  if (head && filled)
    await checkout.hooks.run(checkout.git, "post-checkout", ["0".repeat(head.length), head, "1"]);
  return { ...added, skipped: problems.map((problem) => skipFor(path, problem)) };
}

/** The repo's own tool finds it there, and so do scripts that name that path. Undefined if it stays. */
async function moveToUsualPlace({ repos }: Context, clone: Path): Promise<Path | undefined> {
  const usual = (await loadLayout(await recogniseLayout(clone, null))).usualPlace?.();
  const place = usual && realPath(usual);
  if (!place || place === clone || !isVacant(place)) return undefined;
  if (repos.some(({ path }) => isWithin(place, path) || isWithin(path, place))) return undefined;
  try {
    makeOwnDirectory(place);
    renamePath(clone, place);
    return place;
  } catch {
    // The place is on another disk, or may not be written. dot can use the clone where it is.
    return undefined;
  }
}

interface Filled {
  readonly checkout: Checkout;
  readonly problems: readonly Problem[];
}

/** Also finishes a clone that an earlier command left without its files. */
async function fillIfEmpty(
  path: Path,
  trust: Trust,
  privateCheckout: PrivateCheckout,
): Promise<Filled | undefined> {
  if (!isCheckout(path)) return undefined;
  finishInterruptedStep(path, trust, false);
  if (!isUnfilled(new Git(path))) return undefined;
  const checkout = openCheckout(path, trust);
  const options = {
    privateCheckout,
    mergerFor: () => undefined,
    checkIncoming: () => {},
    isLinked: () => false,
  };
  return { checkout, problems: await fillCheckout(checkout, options) };
}

/**
 * The missing repo that this URL is meant to restore. A repo on an unmounted disk does not count.
 */
function findLostRepo(
  context: Context,
  url: string,
  { name, isInit }: CloneOptions,
): Repo | undefined {
  const { repos } = context;
  const hasPlace = ({ path }: Repo): boolean =>
    isWithin(path, realPath(places().data)) || isDirectory(parentOf(path) ?? path);
  const lost = repos.filter((repo) => isVacant(repo.path) && hasPlace(repo));
  const urlOf = (repo: Repo): string | null =>
    readCheckoutRecords(context.ledger, repo)[0]?.url ?? null;
  return (
    lost.find((repo) => urlOf(repo) === withoutCredentials(url)) ??
    lost.find((repo) => repo.name === name) ??
    lost.find(
      (repo) => isInit && (repos.length === 1 || (repo.name === "main" && urlOf(repo) === null)),
    )
  );
}

function isVacant(path: Path): boolean {
  if (!lstat(path)) return true;
  return isDirectory(path) && listNames(path).every((name) => name === UNFINISHED_CLONE);
}
