import { type Base, isLinked, linksToRelativeLink } from "../../model/finding.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import { type Effect, replacement } from "../../model/plan.js";
import { asCopy, type Content, isContent } from "../../model/snapshot.js";
import { symlinkSnapshot } from "../../system/hash.js";
import { expand } from "../../system/home.js";
import type { Inspector } from "../../system/inspector.js";
import { lstat, realPath, stat } from "../../system/read.js";
import { loadContent } from "../blob-store.js";
import type { Context } from "../context.js";
import { inspectTarget } from "../status/inspect-target.js";

/**
 * The effects that leave a real file where a target is linked to its source. If the source is
 * gone, the ledger supplies the bytes.
 */
export function planUnlink(
  { inspector, ledger }: Pick<Context, "inspector" | "ledger">,
  path: Path,
  source: Path | null,
  base: Base | undefined,
): Effect[] {
  const targetInfo = inspectTarget(inspector, path, source, base);
  const { onDisk, actual, linkKind } = targetInfo;
  const hasLink =
    isLinked(targetInfo) || (linkKind === "wrong-target" && base?.method === "symlink");
  const wasBehindLink =
    onDisk.kind === "absent" && base?.method === "symlink" && isBelowDanglingLink(path);
  if (!hasLink && !wasBehindLink) return [];
  if (linksToRelativeLink(targetInfo) && stat(path))
    return [replacement(path, onDisk, resolveLinkChain(inspector, path))];
  const content = isContent(actual) ? actual : base && loadContent(ledger, base);
  return content ? [replacement(path, onDisk, asCopy(content))] : [];
}

/**
 * The replacement for a chain of links: a copy if it ends at a file, else a direct link to its end.
 */
function resolveLinkChain(inspector: Inspector, link: Path): Content {
  const end = realPath(link);
  const found = inspector.snapshot(end);
  return found.kind === "file" ? asCopy(found) : symlinkSnapshot(expand(end));
}

function isBelowDanglingLink(path: Path): boolean {
  return ancestorsOf(path).some((up) => lstat(up)?.isSymbolicLink() && !stat(up));
}
