import { loadAgreedBytes } from "../../engine/agreed-bytes.js";
import { type Comparison, compareContent } from "../../engine/compare.js";
import type { Context } from "../../engine/context.js";
import { type AskHunk, type HunkChoice, HunkChooser } from "../../engine/hunk-chooser.js";
import { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import { readStatus, type Selection } from "../../engine/status/read-status.js";
import type { Ledger } from "../../ledger/ledger.js";
import { toProblem } from "../../model/errors.js";
import { type Finding, isEncrypted, isLinked, isLocalEdit } from "../../model/finding.js";
import {
  joinResults,
  NO_CHANGES,
  type Result,
  type Skip,
  type Step,
  skipFor,
} from "../../model/plan.js";
import { fileSnapshot } from "../../system/hash.js";
import { compareFinding, onDisk } from "../diff/diff.js";
import { isUnchanged } from "../merge/merge.js";
import { isMergeable } from "../merge/resolver.js";
import { planSave, protectedSource, refusalToSave } from "./plan.js";
import { planSaveHunks } from "./plan-hunks.js";

export interface SavePatchOptions extends Selection {
  readonly ask: AskHunk;
  readonly reveal?: boolean | undefined;
  readonly allowSecret?: boolean | undefined;
}

const THROUGH_LINK =
  "It is a link, so the repo has all of this already. `dot apply --patch` takes hunks out of it.";

/** Saves the hunks of local edits that the user chooses, in one operation. The targets stay as they are. */
export async function savePatch(context: Context, options: SavePatchOptions): Promise<Result> {
  const { ledger } = context;
  const { findings } = await readStatus(context, { ...options, orphans: false });
  const chooser = new HunkChooser(ledger, options.ask, options.reveal);
  const choices = new Map<Finding, HunkChoice>();
  const skipped: Skip[] = [];
  for (const finding of findings) {
    const refusal = refusalToAsk(finding);
    if (refusal) skipped.push(refusal);
    if (refusal || !isLocalEdit(finding)) continue;
    const comparison = await compareLocalEdit(ledger, finding, options.reveal);
    const choice = isLinked(finding)
      ? chooser.chooseWhole({ ...comparison, note: THROUGH_LINK })
      : await chooser.chooseHunks(comparison);
    if (choice.type !== "nothing") choices.set(finding, choice);
  }
  const saved =
    choices.size > 0 ? await context.exclusive(() => write(context, choices, options)) : NO_CHANGES;
  return joinResults([{ ...NO_CHANGES, skipped }, saved]);
}

function refusalToAsk(finding: Finding): Skip | undefined {
  const { path, state, problem, base, entry } = finding;
  if (problem) return base && skipFor(path, problem);
  if (state === "conflict" && !isMergeable(finding)) return refusalToSave(finding);
  return isLocalEdit(finding) ? protectedSource(entry) : undefined;
}

/** In a conflict, the repo's own changes are no part of the edit, so the disk is compared with the base. */
async function compareLocalEdit(
  ledger: Ledger,
  finding: Finding,
  reveal: boolean | undefined,
): Promise<Comparison> {
  const { path, actual } = finding;
  const agreed = isMergeable(finding) && (await loadAgreedBytes(ledger, finding));
  if (!agreed) return compareFinding(ledger, finding, { reveal });
  const from = {
    label: `${path} (before the edit)`,
    snapshot: fileSnapshot(agreed, finding.actual.mode),
  };
  return compareContent(ledger, path, from, onDisk(path, actual), {
    reveal,
    secret: isEncrypted(finding),
  });
}

/** The questions may have been open for a long time, so both sides are read again. */
async function write(
  context: Context,
  choices: ReadonlyMap<Finding, HunkChoice>,
  { allowSecret = false }: SavePatchOptions,
): Promise<Result> {
  const paths = [...choices.keys()].map(({ path }) => path);
  const { wanted, findings } = await readStatus(context, { paths, orphans: false, lenient: true });
  const builder = new TrackPlanBuilder(context, wanted, allowSecret);
  for (const [asked, choice] of choices) {
    const { path } = asked;
    const current = findings.find((finding) => finding.path === path);
    const isSame = current?.state === asked.state && (!asked.entry || isUnchanged(asked, current));
    const steps: Step[] = isSame
      ? await planChoice(builder, current, choice).catch((error) => [
          skipFor(path, toProblem(error, path)),
        ])
      : [{ path, reason: "it changed while you were choosing", hint: "run the command again" }];
    builder.steps.push(...steps.flatMap((step) => step ?? []));
  }
  return builder.execute(false);
}

async function planChoice(
  builder: TrackPlanBuilder,
  finding: Finding,
  choice: HunkChoice,
): Promise<Step[]> {
  if (choice.type === "hunks") return planSaveHunks(builder, finding, choice);
  return [await planSave(builder, finding, { force: false, named: false })];
}
