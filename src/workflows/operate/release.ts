import { symlinkTo } from "../../disk/hash.js";
import { expand } from "../../disk/home.js";
import type { Inspector } from "../../disk/inspector.js";
import { lstat, realPath, stat } from "../../disk/read.js";
import { type Base, isRelayed, isTied } from "../../model/finding.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import type { Effect } from "../../model/plan.js";
import { type Content, copyOf, isContent } from "../../model/snapshot.js";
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
  if (isRelayed(sight) && stat(path))
    return [{ path, before: onDisk, after: endOf(inspector, path) }];
  const content = isContent(actual) ? actual : base && recall(db, base);
  return content ? [{ path, before: onDisk, after: copyOf(content) }] : [];
}

/** What a chain of links leads to: a copy if that is a file, else a link straight there. */
function endOf(inspector: Inspector, link: Path): Content {
  const end = realPath(link);
  const found = inspector.look(end);
  return found.kind === "file" ? copyOf(found) : symlinkTo(expand(end));
}

function isBelowDanglingLink(path: Path): boolean {
  return ancestorsOf(path).some((up) => lstat(up)?.isSymbolicLink() && !stat(up));
}
