import type { Base } from "../model/finding.js";
import type { Path } from "../model/paths.js";
import {
  type Change,
  type LedgerRecord,
  type Relocation,
  type Replacement,
  relocation,
  replacement,
} from "../model/plan.js";

// A journal outlives the dot that wrote it, so its JSON keeps the field names of format 1.

type StoredBase = Omit<Base, "hasNewerVersion"> & { readonly strayed: boolean };

type StoredRecord =
  | Exclude<LedgerRecord, { table: "entries" }>
  | {
      readonly table: "entries";
      readonly key: Path;
      readonly before: StoredBase | null;
      readonly after: StoredBase | null;
    };

/** A change as the column `changes.body` holds it. */
export interface StoredChange extends Omit<Change, "path" | "action" | "effects" | "records"> {
  readonly effects: readonly (Omit<Replacement, "type"> | Omit<Relocation, "type">)[];
  readonly records: readonly StoredRecord[];
}

export function toStoredChange({
  effects,
  records,
  versions,
  keeps,
  secret,
}: Change): StoredChange {
  return {
    effects: effects.map((it) =>
      it.type === "move"
        ? { path: it.path, to: it.to }
        : { path: it.path, before: it.before, after: it.after, part: it.part },
    ),
    records: records.map((it) =>
      it.table === "entries"
        ? { ...it, before: toStoredBase(it.before), after: toStoredBase(it.after) }
        : it,
    ),
    versions,
    keeps,
    secret,
  };
}

export function fromStoredChange(path: Path, action: string | null, stored: StoredChange): Change {
  return {
    ...stored,
    path,
    action,
    effects: stored.effects.map((it) =>
      "to" in it ? relocation(it.path, it.to) : replacement(it.path, it.before, it.after, it.part),
    ),
    records: stored.records.map((it) =>
      it.table === "entries"
        ? { ...it, before: fromStoredBase(it.before), after: fromStoredBase(it.after) }
        : it,
    ),
  };
}

function toStoredBase(base: Base | null): StoredBase | null {
  if (!base) return null;
  const { kind, hash, size, mode, repo, source, method, secret, hasNewerVersion, part } = base;
  return { kind, hash, size, mode, repo, source, method, secret, strayed: hasNewerVersion, part };
}

function fromStoredBase(stored: StoredBase | null): Base | null {
  if (!stored) return null;
  const { strayed, ...base } = stored;
  return { ...base, hasNewerVersion: strayed };
}
