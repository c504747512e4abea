import { fileOf } from "../../disk/hash.js";
import { readBases } from "../../ledger/entries.js";
import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isTied } from "../../model/finding.js";
import { sourceMode } from "../../model/mode.js";
import type { Change } from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import {
  ABSENT,
  type Content,
  copyOf,
  type FileSnapshot,
  sameContent,
  sameSnapshot,
} from "../../model/snapshot.js";
import { deployment, type Site, throughSource, untied } from "../operate/deploy.js";
import { editEffects } from "../operate/source-edits.js";
import { bytesOf } from "../session/contents.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { lookAt } from "../survey/look.js";

/** One file on its way from the disk into a repo. */
export interface Deposit {
  readonly entry: Entry;
  readonly site: Site;
  readonly content: Content;
  readonly action: string;
  /** Its source is written anew, not edited: there is none yet, or it is of another kind. */
  readonly fresh: boolean;
}

/** The bytes that a deposit puts into the repo; undefined where the source is the content itself. */
export async function sourceEdits(
  { db }: Session,
  deposit: Deposit,
): Promise<SourceEdit[] | undefined> {
  const { entry, site, content, fresh } = deposit;
  const { origin, source, target, volatile = [] } = entry;
  if (origin.type === "unknown") throw DotError.from(origin.problem);
  // A symlink has no content to render or encrypt: it is kept as the link that it is.
  if (fresh && content.kind === "symlink" && origin.type === "generated") return undefined;
  const keepsVolatile = volatile.length > 0 && !fresh && entry.method === "copy" && !isTied(site);
  if (origin.type === "file" && !(keepsVolatile && content.kind === "file")) return undefined;
  if (content.kind !== "file" || (origin.type !== "file" && origin.type !== "generated")) {
    const hint = `change it with \`dot edit\`, or put it back with \`dot apply --force ${shellPath(target)}\``;
    throw new DotError("generated", `${target}: the repo describes it, and keeps no copy`, hint);
  }

  let bytes = await bytesOf(db, content);
  if (keepsVolatile && site.source.kind !== "symlink") {
    const { keepVolatile } = await import("../../content/volatile.js");
    const stored =
      origin.type === "generated" ? await origin.render() : await storedBytes(db, site);
    bytes = keepVolatile(bytes, stored, volatile);
  }
  const asItIs = origin.type === "file" || (fresh && origin.by === "template");
  if (asItIs) return [{ path: source ?? target, bytes }];
  // Encrypting again gives other bytes, which would be a change where there is none.
  return !fresh && bytes.equals(await origin.render()) ? [] : origin.absorb(bytes);
}

/** The change that stores a deposit, and leaves its target deployed by the entry's method. */
export function storing(
  session: Session,
  wanted: Wanted,
  { entry, site, content, action }: Deposit,
  edits: readonly SourceEdit[] | undefined,
): Change {
  const { inspector } = session;
  if (!edits || content.kind !== "file")
    return throughSource(inspector, entry, content, site, action);

  // The target goes first: if it is a link, it must not follow the source into its new form.
  const target = deployment(
    inspector,
    entry,
    copyOf(content),
    { ...untied(site), source: ABSENT },
    action,
  );
  const own = edits.find(({ path }) => path === entry.source)?.bytes;
  const others = edits
    .filter(({ path }) => path !== entry.source)
    .map((edit) => fragmentChange(session, wanted, edit));
  return {
    ...target,
    effects: [
      ...target.effects,
      ...ownSourceEffects(entry, site, content, own),
      ...others.flatMap(({ effects }) => effects),
    ],
    records: [...target.records, ...others.flatMap(({ records }) => records)],
  };
}

function ownSourceEffects(
  { source: path }: Entry,
  { source: before }: Site,
  { mode }: FileSnapshot,
  bytes: Buffer | null | undefined,
): Change["effects"] {
  const kept = before.kind === "file" ? copyOf(before, sourceMode(mode)) : before;
  const after = bytes ? fileOf(bytes, sourceMode(mode)) : kept;
  return path === null || sameSnapshot(before, after) ? [] : [{ path, before, after }];
}

/** A fragment that is deployed by itself too follows its source at once, unless it was edited. */
function fragmentChange(
  { db, inspector }: Session,
  wanted: Wanted,
  edit: SourceEdit,
): Pick<Change, "effects" | "records"> {
  const entry = [...wanted.entries.values()].find(({ source }) => source === edit.path);
  if (entry?.origin.type === "file" && edit.bytes) {
    const base = readBases(db, [entry.target]).get(entry.target);
    const sight = lookAt(inspector, entry.target, entry.source, base);
    if (sight.actual.kind === "file" && sameContent(sight.actual, sight.source)) {
      const content = fileOf(edit.bytes, sight.actual.mode);
      return throughSource(inspector, entry, content, { ...sight, base }, null);
    }
  }
  return { effects: editEffects(inspector, [edit]), records: [] };
}

async function storedBytes(db: Session["db"], { source }: Site): Promise<Buffer> {
  return source.kind === "file" ? bytesOf(db, source) : Buffer.alloc(0);
}
