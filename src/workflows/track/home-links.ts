import { symlinkTo } from "../../disk/hash.js";
import { expand, tilde } from "../../disk/home.js";
import type { RepoEditor } from "../../layouts/layout.js";
import { rehomedLink } from "../../layouts/rehome.js";
import type { Change } from "../../model/plan.js";
import { ABSENT, isContent, type Snapshot } from "../../model/snapshot.js";
import { deployment } from "../operate/deploy.js";
import type { Session } from "../session/session.js";
import type { Deposit } from "./store.js";

/**
 * A link that names a place in home by its absolute path would lead into this home on every host.
 * The manifest's `link: ~/…` follows each host's own. Undefined where the link is stored as it is.
 */
export function declaringLink(
  { inspector }: Session,
  editor: RepoEditor,
  { entry, site, content, action }: Deposit,
): Change | undefined {
  const isDeclared = entry.origin.type === "link";
  if (content.kind !== "symlink" || entry.via || entry.profile !== undefined) return undefined;
  if (!isDeclared && entry.origin.type !== "file") return undefined;
  const written = content.to.startsWith("/") ? tilde(content.to) : content.to;
  // As a source, a link into somebody else's home would be read as one into this home.
  const dependsOnHome = written !== content.to || rehomedLink(written) !== written;
  if (content.to.startsWith("~") || !(isDeclared || dependsOnHome)) return undefined;
  if (!editor.setLink?.(entry.target, written)) return undefined;

  const declared = editor.entryFor(entry.target);
  const change = deployment(
    inspector,
    declared,
    symlinkTo(expand(written)),
    { ...site, source: ABSENT },
    action,
  );
  const before: Snapshot = site.source;
  const removal =
    entry.source && isContent(before) ? [{ path: entry.source, before, after: ABSENT }] : [];
  return { ...change, effects: [...change.effects, ...removal] };
}
