import { expand, places } from "../../disk/home.js";
import { makeOwnDirectory } from "../../disk/owner.js";
import { lstat, realPath } from "../../disk/read.js";
import { writeOwnFile } from "../../disk/write.js";
import { mirror } from "../../layouts/mirror/index.js";
import { BLANK_MANIFEST, MANIFEST } from "../../layouts/mirror/manifest.js";
import { writeRepo } from "../../ledger/settings.js";
import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { memory } from "../session/memory.js";
import type { OpenRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { shellFor } from "../session/shell.js";
import { nameFor } from "./add.js";

/** The repo that the first `track` makes, read as it will be. Nothing is made yet. */
export async function draftDefaultRepo(session: Session): Promise<OpenRepo> {
  const { host, repos } = session;
  const path = realPath(`${places.data}/repo`);
  const repo: Repo = {
    name: nameFor(repos, "main", undefined),
    path,
    target: "~",
    layout: "mirror",
    method: null,
    config: null,
    packages: null,
    profile: null,
    // Only what dot made is trusted unasked, and a manifest that is there may have been cloned.
    trusted: !lstat(joinPath(path, MANIFEST)),
    position: (repos.at(-1)?.position ?? 0) + 1,
  };
  const profile = { name: host.profile, named: false };
  const context = {
    host,
    profile,
    repos: [...repos, repo],
    shell: shellFor(repo),
    requireContent: () => {},
    remember: memory(session),
  };
  return { repo, reading: await mirror.read(repo, context) };
}

/** It is no part of the operation: undoing the first `track` leaves an empty repo. */
export async function makeDefaultRepo(session: Session, repo: Repo): Promise<void> {
  if (session.dryRun) {
    session.assume([...session.repos, repo]);
    return;
  }
  makeOwnDirectory(expand(repo.path));
  if (!lstat(joinPath(repo.path, ".git")))
    (await import("../../git/checkout.js")).initGit(repo.path);
  session.write((db) => writeRepo(db, repo.name, repo));
  (await import("../../ledger/spare.js")).writeSpare(session.db);
  const manifest = joinPath(repo.path, MANIFEST);
  if (!lstat(manifest)) writeOwnFile(expand(manifest), Buffer.from(BLANK_MANIFEST));
  session.reporter.note(`made the repo ${repo.name} at ${repo.path}`);
}
