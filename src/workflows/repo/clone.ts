import { readdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { expand, places } from "../../disk/home.js";
import { makeOwnDirectory } from "../../disk/owner.js";
import { isDirectory, lstat, realPath } from "../../disk/read.js";
import { clone } from "../../fleet/clone.js";
import { remoteUrl, toRemoteUrl, withoutCredentials } from "../../fleet/remote.js";
import { Veil } from "../../fleet/veil.js";
import { DotError } from "../../model/errors.js";
import { joinPath, type Path } from "../../model/paths.js";
import { type Result, skipFor } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { openRepos } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { addRepo, nameFor, type RepoOptions } from "./add.js";
import { openUp } from "./source-modes.js";

/** A dry run has no clone to look at, and so no repo. */
export type Cloned = Result & { readonly repo?: Repo };

/** Clones a remote among dot's own repos and adds it. A URL that is known already is not cloned again. */
export async function cloneRepo(
  session: Session,
  written: string,
  options: RepoOptions,
): Promise<Cloned> {
  const url = toRemoteUrl(written);
  const isCloneOfIt = (path: Path): boolean => remoteUrl(path) === withoutCredentials(url);
  const known = session.repos.find(({ path }) => isCloneOfIt(path));
  if (known) return addRepo(session, known.path, options);

  const name = nameFor(
    session.repos,
    url.replace(/(?:\/\.git)?\/*$/, "").replace(":", "/"),
    options.name,
  );
  const path = realPath(joinPath(places.data, name === "main" ? "repo" : `repos/${name}`));
  if (lstat(path) && !(isDirectory(path) && readdirSync(expand(path)).length === 0)) {
    if (isCloneOfIt(path)) return addRepo(session, path, { ...options, name });
    throw new DotError(
      "in-the-way",
      `${path} is there already, and is no clone of ${withoutCredentials(url)}`,
      `\`dot repo add ${path}\` uses it as it is; or move it away, or choose another --name`,
    );
  }
  if (session.dryRun) return { operation: null, changes: [{ path, action: "clone" }], skipped: [] };

  makeOwnDirectory(dirname(expand(path)));
  const veil = new Veil(path);
  let added: Result & { repo: Repo };
  try {
    const skipped = clone(url, path, veil).map((problem) => skipFor(path, problem));
    added = { ...(await addRepo(session, path, { ...options, name })), skipped };
  } catch (error) {
    // A clone made a moment ago, and never registered, holds nothing that the remote does not.
    if (!session.repos.some((repo) => repo.path === path)) {
      rmSync(expand(path), { recursive: true, force: true });
    }
    throw error;
  }
  const open = (await openRepos(session)).open.find(({ repo }) => repo.name === name);
  if (open) openUp(veil, open);
  return added;
}
