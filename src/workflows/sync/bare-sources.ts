import type { Reporter } from "../../engine/context.js";
import { typedGit } from "../../git/typed-command.js";
import { type Finding, isLocalChmod } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { sameContent } from "../../model/snapshot.js";

/**
 * The files of a bare repo that a commit may take from the disk. Any other would undo a pull, or
 * settle a conflict unasked.
 */
export function committableFiles(
  reporter: Reporter,
  repo: Repo,
  findings: readonly Finding[],
): Path[] {
  return findings.flatMap((finding) => {
    const { path, state, entry } = finding;
    if (entry?.repo !== repo.name || entry.origin.type !== "git" || entry.ignoresLocalEdits)
      return [];
    const isOwn =
      state === "ok" || state === "modified" || (state === "mode" && isLocalChmod(finding));
    if (!isOwn || !hasStagedWork(finding)) return isOwn ? path : [];
    reporter.warn(
      `${path} is not committed, as git has another version of it staged; \`dot save\` replaces that, and \`${typedGit(repo.target)} commit\` commits it`,
    );
    return [];
  });
}

/** Whether the index has a version that neither HEAD, the disk nor the ledger has. */
function hasStagedWork({ entry, actual, base }: Finding): boolean {
  const { staged, committed } = entry?.origin.type === "git" ? entry.origin : {};
  return !!staged && ![committed, actual, base].some((it) => it && sameContent(it, staged));
}
