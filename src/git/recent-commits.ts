import { joinPath, type Path, relativePath } from "../model/paths.js";
import { type Repo, sourceRoot } from "../model/repo.js";
import { realPath } from "../system/read.js";
import { findRepoCheckout, readOnlyGit } from "./checkout.js";
import { type Committed, PLAIN_LOG } from "./log.js";
import { literal } from "./records.js";

/** What one commit did to one source. */
export interface SourceCommit extends Omit<Committed, "content"> {
  readonly source: Path;
  readonly isDeleted: boolean;
}

export interface CommitFilter {
  readonly since?: number | undefined;
  /** Only the changes that add or remove this text. */
  readonly search?: string | undefined;
}

const COMMIT = /\0\0(\w{40,64})\0(\d+)\0([^\0]*)\0([^\0]*)\0\n((?:[A-Z]\0[^\0]+\0)+)/g;

/** The changes to all of a repo's files, newest first, from one process. Renames are not followed. */
export function readRepoCommits(repo: Repo, { since = 0, search }: CommitFilter): SourceCommit[] {
  const [top, path] = [findRepoCheckout(repo.path), sourceRoot(repo)];
  if (top === undefined) return [];
  const folder = relativePath(realPath(path), top);
  const flags = [...PLAIN_LOG, "--name-status", "--no-renames", "--no-follow"];
  if (search !== undefined) flags.push(`-S${search}`);
  const log = readOnlyGit(top).tryRun(["log", ...flags, "--", literal(folder || ".")]);
  return [...(log ?? "").matchAll(COMMIT)].flatMap(
    ([, commit = "", time, author = "", subject = "", files = ""]) => {
      const at = Number(time) * 1000;
      return [...files.matchAll(/([A-Z])\0([^\0]+)\0/g)].flatMap(([, status, name = ""]) => {
        const source = joinPath(path, folder ? relativePath(name, folder) : name);
        return at < since ? [] : { commit, at, author, subject, source, isDeleted: status === "D" };
      });
    },
  );
}
