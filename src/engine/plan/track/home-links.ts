import { rehomedLink } from "../../../layouts/rehome.js";
import type { RepoEditor } from "../../../layouts/repo-editor.js";
import { type Change, replacement } from "../../../model/plan.js";
import { ABSENT, isContent, type Snapshot } from "../../../model/snapshot.js";
import { symlinkSnapshot } from "../../../system/hash.js";
import { expandLinkText, tilde } from "../../../system/home.js";
import type { Inspector } from "../../../system/inspector.js";
import { planDeploy } from "../deploy.js";
import type { FileToStore } from "./store.js";

/**
 * Stores a link to an absolute path in home as `link: ~/…` in the manifest, so that it follows each
 * host's own home. Undefined if the link can be stored as it is.
 */
export function planDeclaredLink(
  inspector: Inspector,
  editor: RepoEditor,
  { entry, current, content, action }: FileToStore,
): Change | undefined {
  const isDeclared = entry.origin.type === "link";
  if (content.kind !== "symlink" || entry.linkedDirectory || entry.profile !== undefined)
    return undefined;
  if (!isDeclared && entry.origin.type !== "file") return undefined;
  const written = content.to.startsWith("/") ? tilde(content.to) : content.to;
  // Stored as a source, a link into another user's home would be read as a link into this home.
  const dependsOnHome = written !== content.to || rehomedLink(written) !== written;
  if (content.to.startsWith("~") || !(isDeclared || dependsOnHome)) return undefined;
  if (!editor.setLink?.(entry.target, written)) return undefined;

  const declared = editor.entryFor(entry.target);
  const change = planDeploy(
    inspector,
    declared,
    symlinkSnapshot(expandLinkText(written)),
    { ...current, source: ABSENT },
    action,
  );
  const before: Snapshot = current.source;
  const removal =
    entry.source && isContent(before) ? [replacement(entry.source, before, ABSENT)] : [];
  return { ...change, effects: [...change.effects, ...removal] };
}
