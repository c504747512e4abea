import { asUnlinked, type TargetWithBase } from "../../engine/plan/deploy.js";
import type { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import type { FileToStore } from "../../engine/plan/track/store.js";
import { inspectTarget } from "../../engine/status/inspect-target.js";
import { TargetGuard } from "../../engine/status/target-guard.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import { samePart } from "../../model/part.js";
import type { Change, Step } from "../../model/plan.js";
import type { Method } from "../../model/repo.js";
import { shellPath, shellWord } from "../../model/shell-word.js";
import { ABSENT, isContent, sameContent } from "../../model/snapshot.js";
import { readBytes } from "../../system/read.js";
import { planSave } from "../save/plan.js";
import {
  awaitsEncryption,
  checkConversion,
  encryptsTemplate,
  originKind,
  requireSamePrivacy,
} from "./convert.js";

export interface FileRequest {
  readonly method?: Method | undefined;
  readonly force?: boolean | undefined;
  /** The keys to add to those that the repo has. */
  readonly keys?: readonly string[] | undefined;
}

/**
 * What `track` does about one file, given the entry that the repo will have for it and the finding
 * that it has now. It throws for a file that cannot be taken as asked.
 */
export async function planTrack(
  builder: TrackPlanBuilder,
  entry: Entry,
  finding: Finding | undefined,
  { method, force = false, keys = [] }: FileRequest,
): Promise<Step> {
  const { context, wanted } = builder;
  const { target: path, part } = entry;
  const old = finding?.entry && wanted.entries.get(path);
  if (old) requireSamePrivacy(old, entry);
  if (part?.type === "blocks")
    return (await import("./parts.js")).planTrackBlock(builder, entry, finding, force);
  const isPlainStill = finding !== undefined && awaitsEncryption(finding);
  const relinks = finding?.state === "unlinked" && method !== undefined;
  if (old && finding && isSameEntry(old, entry) && !isPlainStill && !relinks && keys.length === 0) {
    return planSave(builder, finding, { force, named: true });
  }

  const base = finding?.base;
  const seen = {
    ...inspectTarget(context.inspector, path, old?.source ?? entry.source, base),
    base,
  };
  const { actual: content, onDisk, linkKind } = seen;
  if (!isContent(content)) return undefined;
  if (old && finding) {
    checkConversion(builder, { from: old, to: entry, finding, current: seen }, force);
    if (isPlainStill || (isEncrypted({ entry }) && !isEncrypted({ entry: old }))) {
      builder.noteOnce(
        `git keeps any plain version of ${path} that was committed; if one was pushed, change its secrets`,
      );
    }
  } else {
    const leadsTo = onDisk.kind === "symlink" && context.inspector.destination(path, onDisk.to);
    const repo = leadsTo && linkKind === "none" && wanted.own.repoAt(leadsTo);
    if (repo) return { path, reason: `it is a link into the repo ${repo.name}`, expected: true };
    new TargetGuard(context, wanted).check(entry);
  }

  if (method && method !== entry.method && (part || entry.origin.type === "generated")) {
    builder.noteOnce(
      `${path} is ${part ? "managed in part" : "generated"}, so it is a copy and not a ${method}`,
    );
  }

  if (
    !old &&
    entry.origin.type === "generated" &&
    wanted.entries.get(path)?.source === entry.source
  ) {
    const message = `${path}: its source ${entry.source} gives nothing on this host`;
    throw new DotError("generated", message, `change that with \`dot edit ${shellPath(path)}\``);
  }

  const keepsSource = old?.source === entry.source;
  const current = targetForNewEntry(builder, entry, old, seen);
  if (
    !keepsSource &&
    !force &&
    current.source.kind !== "absent" &&
    !sameContent(current.source, content)
  ) {
    const message = `${path}: a different file is already at ${entry.source}`;
    throw new DotError("conflict", message, "`--force` replaces it, and `dot undo` brings it back");
  }
  const fresh = !old || !keepsSource || isPlainStill || originKind(old) !== originKind(entry);
  const whole = {
    entry,
    current,
    content,
    fresh,
    template:
      old?.source && finding && encryptsTemplate({ from: old, to: entry, finding })
        ? readBytes(old.source)
        : undefined,
    action: old && keys.length === 0 ? "convert" : "track",
  };
  const toStore =
    part?.type === "keys"
      ? await (await import("./parts.js")).narrowToKeys(
          context.ledger,
          { ...whole, entry: { ...entry, part } },
          finding,
          keys,
        )
      : whole;
  return isUsedHere(builder, entry, old)
    ? builder.planFile(toStore)
    : planSourceOnly(builder, toStore);
}

function isSameEntry(a: Entry, b: Entry): boolean {
  const isSamePlace =
    a.repo === b.repo && a.source === b.source && a.linkedDirectory === b.linkedDirectory;
  return (
    isSamePlace &&
    a.method === b.method &&
    originKind(a) === originKind(b) &&
    samePart(a.part, b.part)
  );
}

/** The target as its new entry sees it. A link to the old source does not count as linked. */
function targetForNewEntry(
  { context }: TrackPlanBuilder,
  entry: Entry,
  old: Entry | undefined,
  seen: TargetWithBase,
): TargetWithBase {
  if (!old || old.source === entry.source) return entry.linkedDirectory ? seen : asUnlinked(seen);
  const source = entry.source === null ? ABSENT : context.inspector.snapshot(entry.source);
  return { ...asUnlinked(seen), source, linkKind: "wrong-target" };
}

/** False for a variant of a profile that this host does not have, or that a stronger one hides. */
function isUsedHere(
  builder: TrackPlanBuilder,
  { repo, profile }: Entry,
  old: Entry | undefined,
): boolean {
  if (profile === undefined) return true;
  const { contents } = builder.open(repo);
  const chain = contents.chain ?? [contents.profile];
  const rival = old?.repo === repo ? chain.indexOf(old.profile ?? "") : -1;
  return chain.includes(profile) && chain.indexOf(profile) >= rival;
}

/** Writes the source, and leaves this host's file and base as they are. */
async function planSourceOnly(builder: TrackPlanBuilder, toStore: FileToStore): Promise<Change> {
  const { entry, current, content } = toStore;
  const { contents } = builder.open(entry.repo);
  if (!(contents.chain ?? []).includes(entry.profile ?? "")) {
    builder.noteOnce(
      `this host has the profile ${contents.profile}, so it does not use what is stored for ${entry.profile}. \`dot profile ${shellWord(entry.profile ?? "")}\` switches; \`dot apply --force <file>\` brings back this host's own version`,
    );
  }
  const { effects, secret } = await builder.planFile({
    ...toStore,
    entry: { ...entry, method: "copy" },
    current: { ...current, onDisk: content, linkKind: "none" },
  });
  return { path: entry.target, action: `track for ${entry.profile}`, effects, records: [], secret };
}
