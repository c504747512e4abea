import { isSecretHash, secretHashes } from "../ledger/secret-blobs.js";
import { type Finding, isEncrypted } from "../model/finding.js";
import { formatMode } from "../model/mode.js";
import type { Path } from "../model/paths.js";
import type { Method } from "../model/repo.js";
import { isContent, modeOf } from "../model/snapshot.js";
import type { State } from "../model/state.js";
import { isSecretTarget } from "../secrets/known-values.js";
import type { Context } from "./context.js";

/** One row of `list` and `report`. Hash, size and mode are those of what is on disk. */
export interface InventoryEntry {
  readonly host: string;
  readonly path: Path;
  readonly state: State;
  readonly repo: string | null;
  /** A path on this host, or a name within the repo if this host has no checkout of it. */
  readonly source: string | null;
  readonly kind: string | null;
  readonly method: Method | null;
  readonly hash: string | null;
  readonly size: number | null;
  readonly mode: string | null;
}

/** The inventory rows for these findings. Orphans and directories have no row. */
export function toInventory(context: Context, findings: readonly Finding[]): InventoryEntry[] {
  const secret = secretHashes(context.ledger);
  return findings
    .filter(({ entry, base }) => entry ?? base)
    .map((it) => inventoryEntry(context, it, (hash) => secret.has(hash)));
}

export function inventoryEntry(
  { ledger, host }: Pick<Context, "ledger" | "host">,
  finding: Finding,
  isSecret = (hash: string): boolean => isSecretHash(ledger, hash),
): InventoryEntry {
  const { path, state, repo, entry, partial } = finding;
  // Other keys must not reach a report, even as a hash. Volatile lines are no such secret.
  const actual = partial && entry?.part?.type === "volatile" ? partial.whole : finding.actual;
  const content = isContent(actual) ? actual : undefined;
  const mode = modeOf(actual);
  // The hash of a secret would let a guess be checked.
  const isOpen = content && !isEncrypted(finding) && !isSecretTarget(path);
  return {
    host: host.name,
    path,
    state,
    repo,
    ...describeDeployment(finding),
    hash: isOpen && !isSecret(content.hash) ? content.hash : null,
    size: content?.size ?? null,
    mode: mode === null ? null : formatMode(mode),
  };
}

/** Where a target comes from, what it is, and how it gets there. */
export function describeDeployment({
  entry,
  base,
  actual,
  wanted,
}: Finding): Pick<InventoryEntry, "kind" | "method"> & { source: Path | null } {
  const method = entry?.method ?? base?.method ?? null;
  return {
    source: entry ? entry.source : (base?.source ?? null),
    kind: ([wanted, actual].find(isContent) ?? base)?.kind ?? null,
    method: method === "directory" ? "symlink" : method,
  };
}
