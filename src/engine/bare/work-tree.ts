import type { ListedItem } from "../../git/bare/contents.js";
import type { ListedFile } from "../../git/bare/listing.js";
import type { WorkTree, WorkTreeFile } from "../../layouts/layout.js";
import type { GitOrigin, GitVersion } from "../../model/entry.js";
import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { lstat } from "../../system/read.js";
import type { Context } from "../context.js";
import { readListing } from "./listing-cache.js";

/** What git tracks in a bare repo; with `afterPull`, what it would once that tree is pulled. */
export async function readWorkTree(
  context: Context,
  repo: Repo,
  afterPull?: string,
): Promise<WorkTree> {
  const { files, submodules, dropped, seesModes } = await readListing(context, repo, afterPull);
  const top = repo.target;
  let read: ((name: string, item: ListedItem) => Buffer) | undefined;
  const toVersion = (name: string, item: ListedItem): GitVersion => ({
    kind: item.mode === "120000" ? "symlink" : "file",
    hash: item.hash,
    size: item.size,
    isExecutable: item.mode === "100755",
    item: `${item.mode} ${item.object}`,
    async read() {
      const { contentReader } = await import("../../git/bare/contents.js");
      read ??= contentReader(
        top,
        repo,
        files.flatMap(({ staged }) => staged ?? []),
      );
      return read(name, item);
    },
  });
  const toOrigin = ({ name, staged, committed, beforePull }: ListedFile): GitOrigin => {
    const version = staged && toVersion(name, staged);
    return {
      type: "git",
      staged: version,
      committed:
        committed === undefined ? version : committed ? toVersion(name, committed) : undefined,
      pull:
        beforePull === undefined
          ? undefined
          : { before: beforePull ? toVersion(name, beforePull) : undefined },
      seesModes,
    };
  };
  const toFile = (file: ListedFile): WorkTreeFile[] => {
    const { name, problem, isMarked = false } = file;
    const path = joinPath(top, name);
    // A sparse checkout or a mark keeps this file out of the work tree.
    if (isMarked && !lstat(path)) return [];
    return [{ path, isMarked, origin: problem ? { type: "unknown", problem } : toOrigin(file) }];
  };
  const isText = ({ name }: ListedFile): boolean => !/[\udc80-\udcff]/u.test(name);
  for (const { name } of files.filter((it) => !isText(it)))
    context.reporter.warn(`skipped ${joinPath(top, name)}: its name is not UTF-8`);
  return {
    files: files.filter(isText).flatMap(toFile),
    submodules: submodules.map((name) => joinPath(top, name)),
    dropped: new Set(dropped.map((name) => joinPath(top, name))),
  };
}
