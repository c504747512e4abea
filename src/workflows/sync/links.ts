import type { Status } from "../../engine/status/read-status.js";
import type { Checkout } from "../../git/checkout.js";
import type { TreeDiff } from "../../git/objects.js";
import { typedGit } from "../../git/typed-command.js";
import { DotError } from "../../model/errors.js";
import { PathScope } from "../../model/path-scope.js";
import { joinPath, type Path } from "../../model/paths.js";
import { isBare, type Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";

/** Tells whether home sees a file of a repo through a link, so that a pull changes home at once. */
export function linkedSources(status: Status | undefined): (source: Path) => boolean {
  const linked = (status?.findings ?? []).flatMap(({ entry, linkKind, onDisk, members }) => {
    const isLinked =
      linkKind === "symlink" || linkKind === "parent" || (members && onDisk.kind === "symlink");
    return isLinked && entry?.source ? entry.source : [];
  });
  const scope = new PathScope(linked);
  return (source) => linked.length > 0 && scope.has(source);
}

/** A pull into a linked source is a deployment, which `sync` does not do for an untrusted repo. */
export function refuseUntrustedLinks(
  repo: Repo,
  { top }: Checkout,
  changes: TreeDiff,
  isLinked: (source: Path) => boolean,
): void {
  if (![...changes.keys()].some((name) => isBare(repo) || isLinked(joinPath(top, name)))) return;
  throw new DotError(
    "untrusted",
    `not pulled: the repo is untrusted, and its changes would reach home ${isBare(repo) ? "at once" : "through links"}`,
    `run \`dot repo trust ${shellWord(repo.name)}\`, or look with \`dot diff --incoming\` and then run \`${typedGit(repo.path)} pull\``,
  );
}
