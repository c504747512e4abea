import { loadAgreedBytes } from "../../engine/agreed-bytes.js";
import { loadBytes } from "../../engine/blob-store.js";
import type { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import { type FileToStore, sourceEdits } from "../../engine/plan/track/store.js";
import type { Entry } from "../../model/entry.js";
import { DotError, toProblem } from "../../model/errors.js";
import { buildBase, type Finding } from "../../model/finding.js";
import { baseRecord, type Change, type Skip, type Step } from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import type { FileSnapshot } from "../../model/snapshot.js";
import { fileSnapshot } from "../../system/hash.js";
import type { Hunk, Hunks } from "../../text/hunks.js";
import { mergeText } from "../../text/merge.js";
import { planSave } from "./plan.js";

interface Chosen {
  readonly hunks: Hunks;
  readonly chosen: readonly Hunk[];
  readonly isAll: boolean;
}

/** The steps that save some hunks of a local edit. A hunk that a template cannot take is skipped by itself. */
export async function planSaveHunks(
  builder: TrackPlanBuilder,
  finding: Finding,
  { hunks, chosen, isAll }: Chosen,
): Promise<Step[]> {
  const { ledger } = builder.context;
  const { path, state, entry, actual, wanted } = finding;
  if (!entry || actual.kind !== "file" || wanted.kind !== "file") return [];
  const repo = await loadBytes(ledger, wanted);
  const agreed = state === "conflict" ? await loadAgreedBytes(ledger, finding) : undefined;
  const toStore = (taken: readonly Hunk[]): FileToStore => {
    const merged = mergeText(agreed ?? repo, hunks.apply(taken), repo);
    if (merged.type === "clean")
      return withoutTarget(finding, entry, fileSnapshot(merged.bytes, wanted.mode));
    const hint = `\`dot merge ${shellPath(path)}\` joins the two`;
    throw new DotError("conflict", "the repo has changed the lines of a chosen hunk too", hint);
  };
  const canSave = (taken: readonly Hunk[]): Promise<boolean> =>
    sourceEdits(ledger, toStore(taken)).then(() => true, falseIfGenerated);

  const { taken, refused } = await separate(hunks, chosen, canSave);
  if (isAll && refused.length === 0 && !agreed) {
    return [await planSave(builder, finding, { force: true, named: false })];
  }
  const skips = refused.map((hunk) => generatedSkip(finding, hunk));
  if (taken.length === 0) return skips;
  const change = await builder.planFile(toStore(taken));
  // A file that was never deployed here has no base, and stays a conflict.
  const base =
    state === "modified" || agreed ? fileSnapshot(hunks.apply(taken), wanted.mode) : undefined;
  return [withBase(change, finding, entry, base), ...skips];
}

/** Describes the target as holding `content` already, so that the plan writes only the source. */
function withoutTarget(finding: Finding, entry: Entry, content: FileSnapshot): FileToStore {
  return {
    entry: { ...entry, method: "copy" },
    current: { ...finding, onDisk: content, actual: content, linkKind: "none" },
    content,
    action: "save",
    fresh: false,
  };
}

/** The base moves by the saved hunks alone, so the others still count as a local edit. */
function withBase(
  change: Change,
  { path, base }: Finding,
  entry: Entry,
  agreed: FileSnapshot | undefined,
): Change {
  const records = change.records.filter((it) => it.table !== "entries" || it.key !== path);
  if (!agreed || !base) return { ...change, records, versions: undefined };
  const after = { ...buildBase(entry, agreed), mode: base.mode, hasNewerVersion: true };
  return {
    ...change,
    records: [baseRecord(path, base, after), ...records],
    versions: undefined,
    keeps: [agreed],
  };
}

/** Finds the hunks that can be saved together. One that cannot is split, as some of its lines may be fine. */
async function separate(
  hunks: Hunks,
  chosen: readonly Hunk[],
  canSave: (taken: readonly Hunk[]) => Promise<boolean>,
): Promise<{ taken: readonly Hunk[]; refused: readonly Hunk[] }> {
  if (await canSave(chosen)) return { taken: chosen, refused: [] };
  const [open, taken, refused]: [Hunk[], Hunk[], Hunk[]] = [[...chosen], [], []];
  for (let hunk = open.shift(); hunk; hunk = open.shift()) {
    const parts = hunks.split(hunk);
    if (await canSave([...taken, hunk])) taken.push(hunk);
    else if (parts.length > 1) open.unshift(...parts);
    else refused.push(hunk);
  }
  return { taken, refused };
}

function falseIfGenerated(error: unknown): false {
  if (toProblem(error).code === "generated-line") return false;
  throw error;
}

function generatedSkip({ path }: Finding, { newFrom }: Hunk): Skip {
  return {
    path,
    reason: `the change at line ${newFrom + 1} touches what its template generates`,
    hint: "make that change with `dot edit <file>` or in its variables, or drop it with `dot apply --patch`",
  };
}
