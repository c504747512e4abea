import type { Stats } from "node:fs";
import { dirname } from "node:path";
import type { Path } from "../model/paths.js";
import type { Effect, Replacement } from "../model/plan.js";
import type { FileSnapshot, Owner } from "../model/snapshot.js";
import { withAttributes } from "./attribute-programs.js";
import { Blanks } from "./blanks.js";
import { expand } from "./home.js";
import { CannotKeep, IS_ROOT } from "./owner.js";
import { lstat, stat } from "./read.js";
import { type Succession, successionOf } from "./succession.js";

/** What a new file starts with. */
export interface Inheritance {
  readonly owner: Owner | undefined;
  /** The temporary file is there already, and has the old file's ACL and extended attributes. */
  readonly isBlank: boolean;
}

/** Carries owners, ACLs and extended attributes over to new files, and says where it does not. */
export class Attributes {
  readonly blanks: Blanks;
  readonly #succession: Succession;
  readonly #endings: ReadonlySet<Effect>;
  /** The files among the endings that have attributes, as absolute paths. */
  #atRisk: ReadonlySet<string> | undefined;

  constructor(
    tag: string | number,
    effects: readonly Effect[],
    private readonly warn: (message: string) => void,
  ) {
    this.#succession = successionOf(effects);
    this.#endings = new Set(this.#succession.endings);
    this.blanks = new Blanks(tag, effects, this.#succession.predecessors);
  }

  /** Prepares `temporary` for the file that an effect writes. */
  inherit(effect: Replacement, next: FileSnapshot, temporary: string): Inheritance {
    const { path } = effect;
    const from = this.#succession.predecessors.get(effect);
    const old = from === undefined ? undefined : lstat(from);
    if (from === undefined || !old?.isFile()) {
      const replaced = effect.before.kind === "file" ? lstat(path) : undefined;
      return { owner: replaced ?? next.owner, isBlank: false };
    }

    const outcome = this.blanks.place(effect, old, temporary);
    const isBlank = outcome === "placed";
    if (outcome === "unsupported") {
      this.warn(
        "this system's cp cannot copy ACLs and extended attributes, so a replaced file loses any that it had; install GNU coreutils to keep them",
      );
    }
    if (from === path) {
      if (outcome === "refused") throw new CannotKeep(path, "ACL or extended attributes");
      return { owner: old, isBlank };
    }
    if (outcome === "refused")
      this.warn(`${path} could not be given the ACL or extended attributes of ${from}`);
    return { owner: next.owner ?? this.#ownerAfterMove(old, from, path), isBlank };
  }

  /** The warning to give once an effect is done, if attributes go with its file. Ask beforehand. */
  lossIn(effect: Replacement): string | undefined {
    if (!this.#endings.has(effect)) return undefined;
    const { path } = effect;
    this.#atRisk ??= new Set(withAttributes(this.#succession.endings.map((it) => expand(it.path))));
    const old = IS_ROOT ? undefined : lstat(path);
    const lost = [
      ...(old && old.gid !== groupOfNew(path) ? [`the group ${old.gid}`] : []),
      ...(this.#atRisk.has(expand(path)) ? ["an ACL or extended attributes"] : []),
    ];
    if (lost.length === 0) return undefined;
    return `${path} had ${lost.join(" and ")}, which went with the file; \`dot undo\` brings back only content and mode`;
  }

  /** In its new place a file belongs to whom any new file would, and keeps its group if it may. */
  #ownerAfterMove(old: Stats, from: Path, to: Path): Owner | undefined {
    const uid = IS_ROOT ? stat(dirname(expand(to)))?.uid : process.geteuid?.();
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
  const directory = stat(dirname(expand(path)));
  const isInherited = process.platform === "darwin" || (directory?.mode ?? 0) & SET_GROUP_ID;
  return isInherited ? directory?.gid : process.getegid?.();
}
