import { loadAgreedBytes } from "../../engine/agreed-bytes.js";
import { loadBytes } from "../../engine/blob-store.js";
import type { Context } from "../../engine/context.js";
import { type AskHunk, HunkChooser } from "../../engine/hunk-chooser.js";
import { planWriteSource } from "../../engine/plan/deploy.js";
import { readStatus, type Selection } from "../../engine/status/read-status.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Entry } from "../../model/entry.js";
import { buildBase, type Finding, isEncrypted, isLinked } from "../../model/finding.js";
import {
  baseRecord,
  type Change,
  isSkip,
  joinResults,
  type Result,
  replacement,
} from "../../model/plan.js";
import { type FileSnapshot, modeOf } from "../../model/snapshot.js";
import { fileSnapshot } from "../../system/hash.js";
import { mergeText } from "../../text/merge.js";
import { compareFinding } from "../diff/diff.js";
import { type DeployOptions, deploy, deploySettled } from "./deploy.js";
import { planApply } from "./plan.js";

export interface ApplyPatchOptions extends Selection, Pick<DeployOptions, "actions"> {
  readonly ask: AskHunk;
  readonly reveal?: boolean | undefined;
}

/** Brings the hunks that the user chooses from the repos to disk, in one operation. */
export async function applyPatch(context: Context, options: ApplyPatchOptions): Promise<Result> {
  const { ledger, inspector } = context;
  const { reveal, actions } = options;
  const { wanted, findings } = await readStatus(context, { ...options, orphans: false });
  const chooser = new HunkChooser(ledger, options.ask, reveal);
  const whole: Finding[] = [];
  const first: Change[] = [];
  for (const finding of findings) {
    const step = planApply(inspector, finding, { force: true, named: true });
    if (!step) continue;
    if (isSkip(step)) {
      whole.push(finding);
      continue;
    }
    const { entry, onDisk, hostConflict } = finding;
    const comparison = await compareFinding(ledger, finding, { reveal, reverse: true });
    const hasHunks =
      entry && !hostConflict && (onDisk.kind === "file" || finding.state === "modified");
    const choice = hasHunks
      ? await chooser.chooseHunks(comparison)
      : chooser.chooseWhole(comparison);
    if (choice.type === "hunks" && !choice.isAll && entry) {
      first.push(await planHunks(context, finding, entry, choice.hunks.apply(choice.chosen)));
    } else if (choice.type !== "nothing") whole.push(finding);
  }
  const status = { wanted, findings: whole, paths: whole.map(({ path }) => path) };
  const result = await deploy(context, status, { actions, first, overwrites: () => true });
  return joinResults([
    result,
    await deploySettled(context, whole, result, { force: true, actions }),
  ]);
}

/** The change that makes a target hold `bytes`, which are neither side's. */
async function planHunks(
  { ledger, inspector }: Context,
  finding: Finding,
  entry: Entry,
  bytes: Buffer,
): Promise<Change> {
  const { path, base, onDisk, actual } = finding;
  const content = fileSnapshot(bytes, modeOf(actual) ?? 0o600);
  const agreed = await newBase(ledger, finding, bytes, content);
  const after = base && {
    ...(agreed ? buildBase(entry, agreed) : base),
    mode: base.mode,
    hasNewerVersion: true,
  };
  return {
    path,
    action: "patch",
    effects: isLinked(finding)
      ? planWriteSource(inspector, entry, content, finding, null).effects
      : [replacement(path, onDisk, content)],
    records: after ? [baseRecord(path, base, after)] : [],
    versions: { before: actual, after: content },
    keeps: agreed && [agreed],
    secret: isEncrypted(finding),
  };
}

/**
 * The base with which the state stays true: the new content if no local edit is left in it, and the
 * repo's if it has all of the repo's changes. Otherwise the base stays.
 */
async function newBase(
  ledger: Ledger,
  finding: Finding,
  bytes: Buffer,
  content: FileSnapshot,
): Promise<FileSnapshot | undefined> {
  const { state, wanted } = finding;
  if (state === "outdated") return content;
  const agreed = state === "conflict" && (await loadAgreedBytes(ledger, finding));
  if (!agreed || wanted.kind !== "file") return undefined;
  const repo = await loadBytes(ledger, wanted);
  const merged = mergeText(agreed, bytes, repo);
  if (merged.type !== "clean") return undefined;
  if (merged.bytes.equals(repo)) return content;
  return merged.bytes.equals(bytes) ? fileSnapshot(repo, wanted.mode) : undefined;
}
