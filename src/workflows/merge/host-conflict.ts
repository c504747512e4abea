import { loadBytes } from "../../engine/blob-store.js";
import {
  isPlainFile,
  localSide,
  planReplaceSource,
  withConflictClosed,
} from "../../engine/plan/host-conflicts.js";
import type { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import type { Ledger } from "../../ledger/ledger.js";
import { DotError } from "../../model/errors.js";
import { type HostConflictFinding, isEncrypted } from "../../model/finding.js";
import type { Change } from "../../model/plan.js";
import { modeOf } from "../../model/snapshot.js";
import { isAgeFile } from "../../secrets/age-format.js";
import { fileSnapshot } from "../../system/hash.js";

/** The three texts of a merge. */
export interface MergeInput {
  readonly local: Buffer;
  readonly repo: Buffer;
  readonly ancestor: Buffer | undefined;
}

export const ONE_SIDE = "`dot save --force` keeps this side, `dot apply --force` the repo's";

export function unmergeable(why = "only two files can be merged"): DotError {
  return new DotError("unmergeable", why, ONE_SIDE);
}

/** Both hosts' versions of the source: a template as a template, an encrypted file in clear. */
export async function readHostSides(
  ledger: Ledger,
  finding: HostConflictFinding,
): Promise<MergeInput> {
  const { hostConflict, entry } = finding;
  const [ours, theirs] = [localSide(finding), hostConflict.readTheirs().get(hostConflict.source)];
  if (ours.kind !== "file" || theirs?.kind !== "file") throw unmergeable();
  if (entry?.origin.type === "generated" && entry.origin.by === "transform") {
    throw unmergeable("its source is the output of a transformation");
  }
  const inClear = async (bytes: Buffer): Promise<Buffer> => {
    if (!isAgeFile(bytes)) return bytes;
    if (!isEncrypted(finding)) throw unmergeable("one side is encrypted");
    return (await import("../../secrets/age.js")).decrypt(bytes, hostConflict.source);
  };
  const base = hostConflict.readBase();
  return {
    local: await inClear(await loadBytes(ledger, ours)),
    repo: await inClear(await loadBytes(ledger, theirs)),
    ancestor: base && (await inClear(base)),
  };
}

/** Writes the merged source. A plain target follows in the same change; any other needs an apply. */
export async function planMergedSource(
  builder: TrackPlanBuilder,
  finding: HostConflictFinding,
  merged: Buffer,
): Promise<Change> {
  const { inspector } = builder.context;
  const { path, entry, hostConflict } = finding;
  const { source, localState } = hostConflict;
  if (entry && isPlainFile(finding) && localState !== "conflict" && localState !== "missing") {
    const content = fileSnapshot(merged, modeOf(finding.wanted) ?? 0o600);
    const toStore = { entry, current: finding, content, action: "merge", fresh: false };
    return withConflictClosed(inspector, finding, await builder.planFile(toStore));
  }
  const origin =
    isEncrypted(finding) && entry?.origin.type === "generated" ? entry.origin : undefined;
  const edits = origin && (origin.template?.write(merged) ?? origin.toSourceEdits(merged));
  const bytes = edits ? (await edits)[0]?.bytes : merged;
  if (!bytes) throw unmergeable();
  const file = fileSnapshot(bytes, modeOf(finding.source) ?? 0o600);
  const effects = planReplaceSource(inspector, source, new Map([[source, file]]));
  return withConflictClosed(inspector, finding, {
    path,
    action: "merge",
    effects,
    records: [],
    secret: isEncrypted(finding),
  });
}
