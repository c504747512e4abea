import type { Context } from "../../engine/context.js";
import { loadNetwork } from "../../engine/network.js";
import { parseCache } from "../../engine/parse-cache.js";
import { shellFor } from "../../engine/shell.js";
import type { OpenRepo } from "../../engine/wanted/open-repos.js";
import { BLANK_MANIFEST, MANIFEST } from "../../layouts/mirror/manifest.js";
import { readRepo } from "../../layouts/read-repo.js";
import { loadLayout } from "../../layouts/registry.js";
import { readSettings, writeRepo, writeSetting } from "../../ledger/settings.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { makeOwnDirectory, writeOwnFile } from "../../system/files.js";
import { places } from "../../system/places.js";
import { isDirectory, lstat, realPath } from "../../system/read.js";
import { nameFor } from "./name.js";

/** The setting that holds the path of the default repo, if git was not installed when that was made. */
const WITHOUT_GIT = "repoWithoutGit";

/** The repo that the first `track` makes, read as if it existed. Nothing is made yet. */
export function draftDefaultRepo(context: Context): Promise<OpenRepo> {
  const path = realPath(joinPath(places().data, "repo"));
  // Only a repo that dot made is trusted without asking. A manifest that is there may have been
  // cloned.
  const trusted = !lstat(joinPath(path, MANIFEST));
  return readUnmadeRepo(context, "main", { path, layout: "mirror", trusted });
}

/** Reads a repo that is not registered, and whose directory need not exist. */
export async function readUnmadeRepo(
  context: Context,
  name: string,
  given: Pick<Repo, "path" | "layout" | "trusted">,
): Promise<OpenRepo> {
  const { host, repos } = context;
  const repo: Repo = {
    ...given,
    name: nameFor(repos, name, undefined),
    target: "~",
    method: null,
    config: null,
    packages: null,
    profile: null,
    position: (repos.at(-1)?.position ?? 0) + 1,
  };
  const profile = { name: host.profile, named: false };
  const layoutContext = {
    host,
    profile,
    repos: [...repos, repo],
    shell: shellFor(repo),
    network: loadNetwork,
    workTree: async () => ({ files: [], submodules: [], dropped: new Set<Path>() }),
    whyUntrusted: async () => undefined,
    requireContent: () => {},
    secretCache: context.secretCache,
    hostVariables: () => ({}),
    cached: parseCache(context),
  };
  const layout = await loadLayout(repo.layout);
  return { repo, layout, contents: await readRepo(layout, repo, layoutContext) };
}

/** Making the repo is not part of the operation: undoing the first `track` leaves an empty repo. */
export async function makeDefaultRepo(context: Context, repo: Repo): Promise<void> {
  if (context.dryRun) {
    context.overrideRepos([...context.repos, repo]);
    return;
  }
  makeOwnDirectory(repo.path);
  const isCheckout = await initIfGitIsInstalled(repo);
  context.write((ledger) => {
    writeRepo(ledger, repo.name, repo);
    if (!isCheckout) writeSetting(ledger, WITHOUT_GIT, repo.path);
  });
  (await import("../../ledger/host-backup.js")).writeHostBackup(context.ledger);
  const manifest = joinPath(repo.path, MANIFEST);
  if (!lstat(manifest)) writeOwnFile(manifest, Buffer.from(BLANK_MANIFEST));
  context.reporter.note(`made the repo ${repo.name} at ${repo.path}`);
  if (!isCheckout) {
    context.reporter.note(
      "git is not installed; once it is, `dot sync` makes that folder a git repo",
    );
  }
}

/** Makes the default repo a git repo, if it was made without git. Throws if git is still missing. */
export async function addMissingGit(context: Context, repo: Repo): Promise<void> {
  if (readSettings(context.ledger)[WITHOUT_GIT] !== repo.path || !isDirectory(repo.path)) return;
  (await import("../../git/version.js")).requireGit();
  if (context.dryRun) return;
  await initIfGitIsInstalled(repo);
  context.write((ledger) => writeSetting(ledger, WITHOUT_GIT, null));
}

/** Returns whether the repo is a git repo afterwards. */
async function initIfGitIsInstalled({ path }: Repo): Promise<boolean> {
  if (lstat(joinPath(path, ".git"))) return true;
  if (!(await import("../../git/version.js")).isGitInstalled()) return false;
  (await import("../../git/checkout.js")).initGit(path);
  return true;
}
