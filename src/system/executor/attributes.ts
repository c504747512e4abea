import type { Stats } from "node:fs";
import type { Path } from "../../model/paths.js";
import type { Effect, Replacement } from "../../model/plan.js";
import type { FileSnapshot, Owner } from "../../model/snapshot.js";
import { directoryOf, expand } from "../home.js";
import { CannotKeepAttributes, IS_ROOT } from "../owner.js";
import { lstat, stat } from "../read.js";
import { withAttributes } from "./attribute-programs.js";
import { matchPredecessors, type Predecessors } from "./predecessors.js";
import { PreparedFiles } from "./prepared-files.js";

/** What a new file starts with. */
export interface InheritedAttributes {
  readonly owner: Owner | undefined;
  /** The temporary file is there already, and has the old file's ACL and extended attributes. */
  readonly isPrepared: boolean;
}

/** Copies owners, ACLs and extended attributes to new files, and warns where it cannot. */
export class Attributes {
  readonly prepared: PreparedFiles;
  readonly #matched: Predecessors;
  readonly #deletions: ReadonlySet<Effect>;
  /** The files that the operation deletes and that have attributes, as absolute paths. */
  #atRisk: ReadonlySet<string> | undefined;

  constructor(
    tag: string | number,
    effects: readonly Effect[],
    private readonly warn: (message: string) => void,
  ) {
    this.#matched = matchPredecessors(effects);
    this.#deletions = new Set(this.#matched.deletions);
    this.prepared = new PreparedFiles(tag, effects, this.#matched.predecessors);
  }

  /** Prepares `temporary` for the file that an effect writes. */
  inherit(effect: Replacement, next: FileSnapshot, temporary: string): InheritedAttributes {
    const { path } = effect;
    const from = this.#matched.predecessors.get(effect);
    const old = from === undefined ? undefined : lstat(from);
    if (from === undefined || !old?.isFile()) {
      const replaced = effect.before.kind === "file" ? lstat(path) : undefined;
      return { owner: replaced ?? next.owner, isPrepared: false };
    }

    const outcome = this.prepared.place(effect, old, temporary);
    const isPrepared = outcome === "placed";
    if (outcome === "unsupported") {
      this.warn(
        "this system's cp cannot copy ACLs and extended attributes, so a replaced file loses any that it had; install GNU coreutils to keep them",
      );
    }
    if (from === path) {
      if (outcome === "refused") throw new CannotKeepAttributes(path, "ACL or extended attributes");
      return { owner: old, isPrepared };
    }
    if (outcome === "refused")
      this.warn(`${path} could not be given the ACL or extended attributes of ${from}`);
    return { owner: next.owner ?? this.#ownerAfterMove(old, from, path), isPrepared };
  }

  /**
   * The warning to give after an effect that loses a file's attributes. Call it before the effect.
   */
  lossWarning(effect: Replacement): string | undefined {
    if (!this.#deletions.has(effect)) return undefined;
    const { path } = effect;
    this.#atRisk ??= new Set(withAttributes(this.#matched.deletions.map((it) => expand(it.path))));
    const old = IS_ROOT ? undefined : lstat(path);
    const lost = [
      ...(old && old.gid !== groupOfNew(path) ? [`the group ${old.gid}`] : []),
      ...(this.#atRisk.has(expand(path)) ? ["an ACL or extended attributes"] : []),
    ];
    if (lost.length === 0) return undefined;
    return `${path} had ${lost.join(" and ")}, which went with the file; \`dot undo\` brings back only content and mode`;
  }

  /**
   * A moved file gets the owner that any new file there would get, and keeps its group if it may.
   */
  #ownerAfterMove(old: Stats, from: Path, to: Path): Owner | undefined {
    const uid = IS_ROOT ? stat(directoryOf(to))?.uid : process.geteuid?.();
    const gid = groupOfNew(to);
    if (uid === undefined || gid === undefined) return undefined;
    if (IS_ROOT) return old.uid === uid ? old : undefined;
    if (old.gid === gid || process.getgroups?.().includes(old.gid)) return { uid, gid: old.gid };
    this.warn(`${to} could not be given the group of ${from}, as you are not in it`);
    return { uid, gid };
  }
}

const SET_GROUP_ID = 0o2000;

/** The group that the system gives to a new file at this path. */
function groupOfNew(path: Path): number | undefined {
  const directory = stat(directoryOf(path));
  const isInherited = process.platform === "darwin" || (directory?.mode ?? 0) & SET_GROUP_ID;
  return isInherited ? directory?.gid : process.getegid?.();
}
