import { readBases } from "../../../ledger/bases.js";
import type { Ledger } from "../../../ledger/ledger.js";
import { cannotStoreDownload } from "../../../model/download.js";
import { type Entry, isKeptAsIs, type SourceEdit, sourceModeFor } from "../../../model/entry.js";
import { DotError } from "../../../model/errors.js";
import { type Change, type Replacement, replacement } from "../../../model/plan.js";
import { shellPath } from "../../../model/shell-word.js";
import {
  ABSENT,
  asCopy,
  type Content,
  isContent,
  modeOf,
  type Snapshot,
  sameSnapshot,
} from "../../../model/snapshot.js";
import { newFileMode } from "../../../system/default-modes.js";
import { fileSnapshot } from "../../../system/hash.js";
import { loadBytes } from "../../blob-store.js";
import type { Context } from "../../context.js";
import type { Wanted } from "../../wanted/wanted.js";
import { asUnlinked, planDeploy, planWriteSource, type TargetWithBase } from "../deploy.js";
import { planEditWithTarget } from "../source-edits.js";

/** One file that is to be copied from the disk into a repo. */
export interface FileToStore {
  readonly entry: Entry;
  readonly current: TargetWithBase;
  readonly content: Content;
  readonly action: string;
  /**
   * The source is written from scratch, not edited: there is none yet, or it is of another kind.
   */
  readonly fresh: boolean;
  /** For a fresh source: the template that the file has had so far, and keeps. */
  readonly template?: Buffer | undefined;
}

/** The edits that storing a file makes in the repo; undefined if the source is just the content. */
export async function sourceEdits(
  ledger: Ledger,
  toStore: FileToStore,
): Promise<SourceEdit[] | undefined> {
  const { entry, content, fresh } = toStore;
  const { origin, source, target } = entry;
  if (origin.type === "unknown") throw DotError.from(origin.problem);
  if (content.kind === "symlink" && origin.type === "generated" && origin.isLink) {
    const text = Buffer.from(content.to);
    return fresh
      ? [{ path: source ?? target, bytes: Buffer.from(`${content.to}\n`) }]
      : origin.toSourceEdits(text);
  }
  // A symlink has no content to render or encrypt: it is kept as the link that it is.
  if (fresh && content.kind === "symlink" && origin.type === "generated") return undefined;
  if (isKeptAsIs(origin)) return undefined;
  if (origin.type === "download") throw cannotStoreDownload(target);
  if (content.kind !== "file" || origin.type !== "generated" || origin.isLink) {
    const hint = `change it with \`dot edit\`, or put it back with \`dot apply --force ${shellPath(target)}\``;
    throw new DotError("generated", `${target}: the repo describes it, and keeps no copy`, hint);
  }

  const bytes = await loadBytes(ledger, content);
  const template = async (): Promise<Buffer> => (await origin.asNewTemplate?.(bytes)) ?? bytes;
  if (fresh && origin.by === "template")
    return [{ path: source ?? target, bytes: await template() }];
  if (fresh && origin.template)
    return origin.template.write(toStore.template ?? (await template()));
  // Encrypting the same content again gives other bytes, which would look like a change.
  return !fresh && bytes.equals(await origin.render()) ? [] : origin.toSourceEdits(bytes);
}

/** The change that stores a file, and leaves its target deployed by the entry's method. */
export function planStore(
  context: Context,
  wanted: Wanted,
  { entry, current, content, action }: FileToStore,
  edits: readonly SourceEdit[] | undefined,
): Change {
  const { inspector } = context;
  if (!edits) {
    const change = planWriteSource(inspector, entry, content, current, action);
    return withSavedSource(context, wanted, entry, change, content);
  }

  // The target goes first: if it is a link, it must not follow the source into its new form.
  const target = planDeploy(
    inspector,
    entry,
    asCopy(content),
    { ...asUnlinked(current), source: ABSENT },
    action,
  );
  const own = edits.find(({ path }) => path === entry.source)?.bytes;
  const others = edits
    .filter(({ path }) => path !== entry.source)
    .map((edit) => planEditWithTarget(context, [...wanted.entries.values()], edit));
  const writing = ownSourceEffects(entry, current, content, own);
  const change = {
    ...target,
    effects: [...target.effects, ...writing, ...others.flatMap(({ effects }) => effects)],
    records: [...target.records, ...others.flatMap(({ records }) => records)],
  };
  return withSavedSource(context, wanted, entry, change, writing[0]?.after ?? ABSENT);
}

/** If the source is a file of a bare repo's work tree, what is written into it is saved there too. */
function withSavedSource(
  { ledger, inspector }: Context,
  wanted: Wanted,
  { source, target }: Entry,
  change: Change,
  content: Snapshot,
): Change {
  const entry = source && source !== target ? wanted.entries.get(source) : undefined;
  if (entry?.origin.type !== "git" || !isContent(content)) return change;
  const base = readBases(ledger, [entry.target]).get(entry.target);
  const current = {
    onDisk: content,
    actual: content,
    source: content,
    linkKind: "none",
    base,
  } as const;
  const { records } = planDeploy(inspector, entry, content, current, null);
  return { ...change, records: [...change.records, ...records], keeps: [content] };
}

function ownSourceEffects(
  entry: Entry,
  { source: before }: TargetWithBase,
  content: Content,
  bytes: Buffer | null | undefined,
): Replacement[] {
  const { source: path } = entry;
  const mode = sourceModeFor(entry, modeOf(content) ?? newFileMode(), modeOf(before));
  const kept = before.kind === "file" ? asCopy(before, mode) : before;
  const after = bytes ? fileSnapshot(bytes, mode) : kept;
  return path === null || sameSnapshot(before, after) ? [] : [replacement(path, before, after)];
}
