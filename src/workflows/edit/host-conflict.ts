import { isAgeFile } from "../../content/age-form.js";
import { fileOf } from "../../disk/hash.js";
import { DotError } from "../../model/errors.js";
import { type HostConflictFinding, isEncrypted } from "../../model/finding.js";
import type { Change } from "../../model/plan.js";
import { modeOf } from "../../model/snapshot.js";
import { isPlainFile, localSide, replacingSource, settling } from "../operate/host-conflicts.js";
import { bytesOf } from "../session/contents.js";
import type { Session } from "../session/session.js";
import type { Intake } from "../track/intake.js";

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
  { db }: Session,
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
    return (await import("../../content/age.js")).decrypt(bytes, hostConflict.source);
  };
  const base = hostConflict.readBase();
  return {
    local: await inClear(await bytesOf(db, ours)),
    repo: await inClear(await bytesOf(db, theirs)),
    ancestor: base && (await inClear(base)),
  };
}

/** Writes the merged source. A plain target follows in the same change; any other needs an apply. */
export async function storingMerge(
  intake: Intake,
  finding: HostConflictFinding,
  merged: Buffer,
): Promise<Change> {
  const { inspector } = intake.session;
  const { path, entry, hostConflict } = finding;
  const { source, localState } = hostConflict;
  if (entry && isPlainFile(finding) && localState !== "conflict" && localState !== "missing") {
    const content = fileOf(merged, modeOf(finding.wanted) ?? 0o600);
    const deposit = { entry, site: finding, content, action: "merge", fresh: false };
    return settling(inspector, finding, await intake.changeFor(deposit));
  }
  const origin =
    isEncrypted(finding) && entry?.origin.type === "generated" ? entry.origin : undefined;
  const bytes = origin ? (await origin.absorb(merged))[0]?.bytes : merged;
  if (!bytes) throw unmergeable();
  const file = fileOf(bytes, modeOf(finding.source) ?? 0o600);
  const effects = replacingSource(inspector, source, new Map([[source, file]]));
  return settling(inspector, finding, {
    path,
    action: "merge",
    effects,
    records: [],
    secret: isEncrypted(finding),
  });
}
