import type { Git } from "./git.js";

export const GITLINK = "160000";

export function commitOf(git: Git, revision: string): string | undefined {
  return git.ask(["rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`]);
}

/** Any number of git's objects through one process. One that is not there is undefined. */
export function readObjects(git: Git, names: readonly string[]): (Buffer | undefined)[] {
  if (names.length === 0) return [];
  const input = `${names.join("\n")}\n`;
  const output = git.bytes(["cat-file", "--batch=%(objectsize)"], { input });
  let at = 0;
  return names.map(() => {
    const start = output.indexOf("\n", at) + 1;
    const header = output.toString("latin1", at, start - 1);
    const size = /^\d+$/.test(header) ? Number(header) : undefined;
    at = size === undefined ? start : start + size + 1;
    return size === undefined ? undefined : output.subarray(start, start + size);
  });
}
