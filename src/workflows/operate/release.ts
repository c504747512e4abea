import { lstat, stat } from "../../disk/read.js";
import { type Base, isTied } from "../../model/finding.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import type { Effect } from "../../model/plan.js";
import { copyOf, isContent } from "../../model/snapshot.js";
import { recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import { lookAt } from "../survey/look.js";

/**
 * The effects that leave a real file where a target is linked to its source. If the source is
 * gone, the ledger supplies the bytes.
 */
export function releasing(
  { inspector, db }: Session,
  path: Path,
  source: Path | null,
  base: Base | undefined,
): Effect[] {
  const sight = lookAt(inspector, path, source, base);
  const { onDisk, actual, tie } = sight;
  const isLinked = isTied(sight) || (tie === "astray" && base?.method === "symlink");
  const wasBehindLink =
    onDisk.kind === "absent" && base?.method === "symlink" && isBelowDanglingLink(path);
  if (!isLinked && !wasBehindLink) return [];
  const content = isContent(actual) ? actual : base && recall(db, base);
  return content ? [{ path, before: onDisk, after: copyOf(content) }] : [];
}

function isBelowDanglingLink(path: Path): boolean {
  return ancestorsOf(path).some((up) => lstat(up)?.isSymbolicLink() && !stat(up));
}
