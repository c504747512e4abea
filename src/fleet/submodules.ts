import { readConfig } from "../content/text.js";
import { DotError, type Problem } from "../model/errors.js";
import { joinPath } from "../model/paths.js";
import { isCheckout } from "./checkout.js";
import { cloningBytes, complaintOf, Git, splitRecords } from "./git.js";
import { commitOf } from "./objects.js";
import { readIndex } from "./pending.js";
import { isAncestor, withoutCredentials } from "./remote.js";
import type { Veil } from "./veil.js";

/** The names that `.gitmodules` gives a URL for. Git can fetch no other gitlink. */
export function declaredSubmodules(git: Git): Set<string> {
  if (!readConfig(joinPath(git.directory, ".gitmodules"))) return new Set();
  const records = git.ask(["config", "-z", "--file=.gitmodules", "--get-regexp", "\\.path$"]) ?? "";
  return new Set(splitRecords(records).map((record) => record.slice(record.indexOf("\n") + 1)));
}

/**
 * Brings each submodule to the commit that its parent records, given what it recorded `before`.
 * One that has moved on by itself, to commits that only this host may have, stays where it is.
 */
export function updateSubmodules(
  git: Git,
  before: ReadonlyMap<string, string>,
  veil: Veil,
): Problem[] {
  const declared = declaredSubmodules(git);
  if (declared.size === 0) return [];
  const behind = [...readIndex(git).gitlinks].filter(([name, recorded]) => {
    if (!declared.has(name)) return false;
    const path = joinPath(git.directory, name);
    if (!isCheckout(path)) return true;
    const submodule = new Git(path);
    const head = commitOf(submodule, "HEAD");
    if (head === recorded) return false;
    if (head === undefined || head === before.get(name)) return true;
    return isOnRemote(submodule, head) && !isAncestor(submodule, recorded, head);
  });
  return behind.flatMap(([name]) => {
    const update = ["submodule", "--quiet", "update", "--init", "--recursive", "--checkout"];
    const result = veil.cover(() => cloningBytes(git).attempt([...update, "--", name]));
    if (result.ok) return [];
    return new DotError(
      "submodule",
      withoutCredentials(`could not update the submodule ${name}: ${complaintOf(result)}`),
      `mend that, then run \`dot sync\`; \`git -C ${git.directory} submodule update --init\` says more`,
    );
  });
}

/** Whether a remote has this commit, so that other hosts can get it. */
export function isOnRemote(git: Git, commit: string): boolean {
  return git.ask(["rev-list", "--max-count=1", commit, "--not", "--remotes"]) === "";
}
