import { isSecretTarget } from "../../content/secrets-values.js";
import { isSecretHash, secretHashes } from "../../ledger/secret-blobs.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import { formatMode } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import type { Method } from "../../model/repo.js";
import { isContent, modeOf } from "../../model/snapshot.js";
import type { State } from "../../model/state.js";
import { warnOfUnknown } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { type Selection, survey } from "../survey/survey.js";

/** One row of `list` and `report`. Hash, size and mode are those of what is on disk. */
export interface InventoryEntry {
  readonly host: string;
  readonly path: Path;
  readonly state: State;
  readonly repo: string | null;
  readonly source: Path | null;
  readonly kind: string | null;
  readonly method: Method | null;
  readonly hash: string | null;
  readonly size: number | null;
  readonly mode: string | null;
}

/** Everything that is managed on this host, leftovers included. */
export async function inventory(
  session: Session,
  selection: Selection = {},
): Promise<InventoryEntry[]> {
  const { findings, wanted } = await survey(session, { ...selection, orphans: false });
  warnOfUnknown(session, wanted.open);
  return inventoryOf(session, findings);
}

/** Orphans and directories have no row. */
export function inventoryOf(session: Session, findings: readonly Finding[]): InventoryEntry[] {
  const secret = secretHashes(session.db);
  return findings
    .filter(({ entry, base }) => entry ?? base)
    .map((it) => inventoryEntry(session, it, (hash) => secret.has(hash)));
}

export function inventoryEntry(
  { db, host }: Session,
  finding: Finding,
  isSecret = (hash: string): boolean => isSecretHash(db, hash),
): InventoryEntry {
  const { path, state, repo, actual } = finding;
  const content = isContent(actual) ? actual : undefined;
  const mode = modeOf(actual);
  // The hash of a secret would let a guess be checked.
  const isOpen = content && !isEncrypted(finding) && !isSecretTarget(path);
  return {
    host: host.name,
    path,
    state,
    repo,
    ...deploymentOf(finding),
    hash: isOpen && !isSecret(content.hash) ? content.hash : null,
    size: content?.size ?? null,
    mode: mode === null ? null : formatMode(mode),
  };
}

/** Where a target comes from, what it is, and how it gets there. */
export function deploymentOf({
  entry,
  base,
  actual,
  wanted,
}: Finding): Pick<InventoryEntry, "source" | "kind" | "method"> {
  const method = entry?.method ?? base?.method ?? null;
  return {
    source: entry ? entry.source : (base?.source ?? null),
    kind: ([wanted, actual].find(isContent) ?? base)?.kind ?? null,
    method: method === "directory" ? "symlink" : method,
  };
}
