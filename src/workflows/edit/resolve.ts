import { hasMarkers, mergeText } from "../../content/merge.js";
import { keepVolatile } from "../../content/volatile.js";
import { Drafts } from "../../disk/drafts.js";
import type { Entry } from "../../model/entry.js";
import { DotError, problemOf } from "../../model/errors.js";
import { type Finding, isSecret } from "../../model/finding.js";
import { nameOf, type Path } from "../../model/paths.js";
import type { FileSnapshot } from "../../model/snapshot.js";
import { bytesOf, recall } from "../session/contents.js";
import type { Session } from "../session/session.js";

/** As git names them. `MERGED` has conflict markers; the others are there to compare. */
type Versions<T> = Readonly<Record<"MERGED" | "LOCAL" | "BASE" | "REMOTE", T>>;

/** Lets the user edit `MERGED`, and throws if that is given up. */
export type MergeTool = (files: Versions<string>) => void;

export interface Conflict extends Finding {
  readonly entry: Entry;
  readonly actual: FileSnapshot;
  readonly wanted: FileSnapshot;
}

const ONE_SIDE = "`dot save --force` keeps this side, `dot apply --force` the repo's";

export function isMergeable(finding: Finding): finding is Conflict {
  const { state, entry, onDisk, wanted } = finding;
  return (
    state === "conflict" && entry !== undefined && onDisk.kind === "file" && wanted.kind === "file"
  );
}

/** Finds the merged bytes of conflicts. Markers only ever stand in a draft, never in a target. */
export class Resolver {
  readonly #opened: { conflict: Conflict; drafts: Drafts; file: string; marked: Buffer }[] = [];

  constructor(
    private readonly session: Session,
    private readonly tool: MergeTool,
  ) {}

  async resolve(conflict: Finding): Promise<{ conflict: Conflict; bytes: Buffer }> {
    if (!isMergeable(conflict))
      throw new DotError("unmergeable", "only two files can be merged", ONE_SIDE);
    const { db, dryRun, reporter } = this.session;
    const { path, entry, base, actual, wanted } = conflict;
    const [local, repo] = [await bytesOf(db, actual), await bytesOf(db, wanted)];
    const agreed = base?.kind === "file" ? recall(db, base) : undefined;
    const ancestor = agreed && keepVolatile(await bytesOf(db, agreed), local, entry.volatile ?? []);
    const merged = mergeText(ancestor, local, repo);
    if (merged.type === "clean") return { conflict, bytes: merged.bytes };
    if (merged.type === "binary") {
      throw new DotError(
        "unmergeable",
        "it is binary, or its sides have different encodings",
        ONE_SIDE,
      );
    }
    if (dryRun) {
      reporter.note(`${path}: lines overlap, so an editor would open`);
      return { conflict, bytes: local };
    }
    const versions = {
      MERGED: merged.marked,
      LOCAL: local,
      BASE: ancestor ?? Buffer.alloc(0),
      REMOTE: repo,
    };
    return { conflict, bytes: this.#byHand(conflict, versions) };
  }

  /** Removes the drafts, except for work that did not reach its target. No secret stays behind. */
  finish(written: readonly Path[]): void {
    for (const { conflict, drafts, file, marked } of this.#opened) {
      const isSpare = written.includes(conflict.path) || isSecret(conflict);
      if (isSpare || (drafts.read(file) ?? marked).equals(marked)) drafts.discard();
      else this.session.reporter.note(`your work on ${conflict.path} is kept in ${file}`);
    }
  }

  #byHand(conflict: Conflict, { MERGED, LOCAL, BASE, REMOTE }: Versions<Buffer>): Buffer {
    const [name, drafts] = [nameOf(conflict.path), new Drafts()];
    const file = drafts.write(name, MERGED);
    this.#opened.push({ conflict, drafts, file, marked: MERGED });
    try {
      this.tool({
        MERGED: file,
        LOCAL: drafts.write(`local.${name}`, LOCAL),
        BASE: drafts.write(`base.${name}`, BASE),
        REMOTE: drafts.write(`repo.${name}`, REMOTE),
      });
    } catch (error) {
      const { code, message, hint } = problemOf(error);
      throw new DotError(code, `lines overlap, and ${message}`, `${hint}; or ${ONE_SIDE}`);
    }
    const bytes = drafts.read(file);
    if (bytes && !hasMarkers(bytes, [LOCAL, REMOTE])) return bytes;
    throw new DotError(
      "unmerged",
      "conflict markers are left, so nothing was changed",
      `merge it again; or ${ONE_SIDE}`,
    );
  }
}
