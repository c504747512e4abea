import type { TargetWithBase } from "../../engine/plan/deploy.js";
import type { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import type { RepoEditor } from "../../layouts/repo-editor.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import { isSmallPart } from "../../model/part.js";
import type { Change } from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import { isContent, sameContent } from "../../model/snapshot.js";
import { planDrop, refusalToSave } from "../save/plan.js";

/** A managed file that is to have another method, repo, variant or kind of source. */
export interface Conversion {
  readonly from: Entry;
  readonly to: Entry;
  readonly finding: Finding;
  readonly current: TargetWithBase;
}

export function originKind({ origin }: Entry): string {
  if (origin.type !== "generated") return origin.type;
  return origin.template ? "encrypted template" : origin.by;
}

/** Whether a template in clear is to be encrypted. Its source is then what is stored, and not its output. */
export function encryptsTemplate({ from, to, finding }: Omit<Conversion, "current">): boolean {
  const wasPlain =
    originKind(from) === "template" ||
    (awaitsEncryption(finding) && originKind(from) === originKind(to));
  return wasPlain && from.source === to.source && originKind(to) === "encrypted template";
}

/** The manifest says `encrypt`, and the source is still plain. */
export function awaitsEncryption({ problem }: Finding): boolean {
  return problem?.code === "not-encrypted";
}

/** Throws where the repo would get keys or lines that it was told to leave to each host. */
export function requireSamePrivacy({ target, part: from }: Entry, { part: to }: Entry): void {
  const isKept = isSmallPart(from)
    ? isSmallPart(to) && from?.type === to?.type
    : from?.type !== "keys" || from.local.length === 0 || to?.type === "keys";
  if (isKept) return;
  throw new DotError(
    "conversion",
    `${target}: only a part of it is managed, and this would store another`,
    `run \`dot untrack ${shellPath(target)}\` first`,
  );
}

/** Throws where converting would lose something that the repo has, or would not take effect. */
export function checkConversion(
  builder: TrackPlanBuilder,
  conversion: Conversion,
  force: boolean,
): void {
  const { from, to, finding, current } = conversion;
  const { path, problem } = finding;
  const refuse = (why: string, hint: string): DotError =>
    new DotError("conversion", `${path}: ${why}`, hint);
  const isAsStored = sameContent(current.actual, current.source);
  if (encryptsTemplate(conversion) && !isAsStored) {
    const isUnedited = finding.base && sameContent(current.actual, finding.base);
    if (isUnedited || force) return;
    throw refuse(
      "it has a local edit, which its template lacks",
      "run `dot save` first; `--force` keeps only the template",
    );
  }
  if (awaitsEncryption(finding)) {
    if (isAsStored || force) return;
    throw refuse("it differs from its source, which is not encrypted", "`--force` keeps this one");
  }
  if (problem) throw DotError.from(problem);
  const refusal = force ? undefined : refusalToSave(finding);
  if (refusal) throw refuse(refusal.reason, refusal.hint ?? "");

  const [winner, asked] = [builder.open(from.repo).repo, builder.open(to.repo).repo];
  if (asked.position < winner.position) {
    const hint = `leave out --repo, or first remove ${from.source ?? path} from ${winner.name}`;
    throw refuse(`the repo ${winner.name} has it, and wins over ${asked.name}`, hint);
  }
  const [wasSecret, willBeSecret] = [isEncrypted({ entry: from }), isEncrypted({ entry: to })];
  const isSameSource = from.source === to.source;
  const becomesTemplate =
    originKind(from) === "encrypted" && originKind(to) === "encrypted template";
  const flattens =
    isSameSource && !isAsStored && from.origin.type === "generated" && !becomesTemplate;
  if ((flattens && originKind(from) !== originKind(to)) || (wasSecret && !willBeSecret)) {
    const hint = `change its source with \`dot edit ${shellPath(path)}\`, or \`dot untrack\` it and track it anew; \`--encrypt --template\` makes it both`;
    throw refuse("it is generated, and its source would give way to its output", hint);
  }
  if (willBeSecret && !wasSecret && from.repo === to.repo && from.source && !isSameSource) {
    const hint = `run \`dot track --encrypt ${shellPath(path)}\` first`;
    throw refuse("all its variants must be encrypted, or none", hint);
  }
}

/** The change that takes a file out of its repo, since a directory of its name is to be tracked. */
export function planReplaceByDirectory(
  builder: TrackPlanBuilder,
  editor: RepoEditor,
  finding: Finding,
  force: boolean,
): Change {
  const { path, entry, base, wanted, source, problem } = finding;
  if (problem) throw DotError.from(problem);
  if (!force && !(base && sameContent(wanted, base))) {
    const message = `${path}: the repo has a file there that this host has not had`;
    throw new DotError("conflict", message, "`--force` replaces it, and `dot undo` brings it back");
  }
  editor.untrack(path, { keep: false });
  builder.wanted.entries.delete(path);
  return planDrop(finding, entry && isContent(source) ? entry.source : null);
}
