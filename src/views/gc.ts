import { shellPath } from "../model/shell-word.js";
import type { Forgotten, ForgottenFile } from "../workflows/gc/forget.js";
import type { GcResult } from "../workflows/gc/gc.js";
import { byteSize, count, printable } from "./format.js";
import { DRY_RUN_NOTE } from "./result.js";

export function collectedText(collected: GcResult, dryRun: boolean): string {
  const { versions, operations, copies, downloads, before, after } = collected;
  const dropped = `${count(versions, "version")} and ${count(operations, "operation")}`;
  const size = `${byteSize(before)} to ${dryRun ? "about " : ""}${byteSize(after)}`;
  return [
    ...[...copies, ...downloads].map((path) => `remove  ${path}`),
    dryRun
      ? `It would drop ${dropped}, and take the ledger from ${size}.\n${DRY_RUN_NOTE}`
      : `Dropped ${dropped}; the ledger went from ${size}.`,
  ].join("\n");
}

export function forgottenText({ files, sharers, copies }: Forgotten, dryRun: boolean): string {
  const done = [
    ...files.map(({ path, versions }) => `forget  ${path}: ${count(versions, "version")}`),
    ...copies.map((copy) => `remove  ${copy}`),
  ];
  const remaining = [
    ...files.flatMap(remainingLines),
    ...sharers.map(
      (path) => `${path} has held the same bytes: \`dot gc --forget ${shellPath(path)}\`.`,
    ),
  ];
  const inGit = files.some(({ git }) => git.length > 0)
    ? "dot never rewrites git's history; `git filter-repo` can. If it was pushed, change the secret."
    : "No commit holds it.";
  return [...done, "", ...remaining, inGit, ...(dryRun ? [DRY_RUN_NOTE] : [])]
    .map(printable)
    .join("\n");
}

function remainingLines({ path, tracked, git }: ForgottenFile): string[] {
  const suggestion = `\`dot untrack ${shellPath(path)}\`, or for a plain file \`dot track --encrypt\`, then forget it again`;
  return [
    ...(tracked ? [`${path} is still in a repo, and edits are recorded. Run ${suggestion}.`] : []),
    ...git.map(
      ({ source, commits }) =>
        `git has ${source} in ${count(commits.length, "commit")}, since ${commits.at(-1)?.slice(0, 7)}.`,
    ),
  ];
}
