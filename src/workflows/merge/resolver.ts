import { loadAgreedBytes } from "../../engine/agreed-bytes.js";
import { loadBytes } from "../../engine/blob-store.js";
import type { Context } from "../../engine/context.js";
import type { Entry } from "../../model/entry.js";
import { DotError, toProblem } from "../../model/errors.js";
import { type Finding, isEncrypted, isHostConflict } from "../../model/finding.js";
import { MAX_MERGED_LINES, MAX_MERGED_SIZE, MIB } from "../../model/limits.js";
import { type AbsolutePath, nameOf, type Path } from "../../model/paths.js";
import { type FileSnapshot, sameContent } from "../../model/snapshot.js";
import { isSecretTarget } from "../../secrets/known-values.js";
import { TemporaryDirectory } from "../../system/temporary-directory.js";
import { hasMarkers, mergeText } from "../../text/merge.js";
import { type MergeInput, ONE_SIDE, readHostSides, unmergeable } from "./host-conflict.js";

/** As git names them. `MERGED` has conflict markers; the others are there to compare. */
type Versions<T> = Readonly<Record<"MERGED" | "LOCAL" | "BASE" | "REMOTE", T>>;

/** Lets the user edit `MERGED`, and throws if the user cancels. */
export type MergeTool = (files: Versions<string>) => void;

export interface Conflict extends Finding {
  readonly entry: Entry;
  readonly actual: FileSnapshot;
  readonly wanted: FileSnapshot;
}

export function isMergeable(finding: Finding): finding is Conflict {
  const { state, entry, onDisk, wanted } = finding;
  if (finding.hostConflict) return false;
  return (
    state === "conflict" && entry !== undefined && onDisk.kind === "file" && wanted.kind === "file"
  );
}

/**
 * Finds the merged bytes of conflicts. Conflict markers are only ever written to a draft, never to
 * a target.
 */
export class Resolver {
  readonly #opened: {
    conflict: Finding;
    drafts: TemporaryDirectory;
    file: AbsolutePath;
    marked: Buffer;
  }[] = [];

  constructor(
    private readonly context: Context,
    /** Without one, only what needs no editor is merged. */
    private readonly tool: MergeTool | undefined,
  ) {}

  async resolve(conflict: Finding): Promise<Buffer> {
    const { dryRun, ledger, reporter } = this.context;
    const { local, repo, ancestor } = await this.#sidesOf(conflict);
    const byKeys =
      conflict.partial &&
      isMergeable(conflict) &&
      (await (await import("./by-keys.js")).mergePart(ledger, conflict));
    if (byKeys) return byKeys;
    const merged = mergeText(ancestor, local, repo);
    if (merged.type === "clean") return merged.bytes;
    if (merged.type === "binary")
      throw unmergeable("it is binary, or its sides have different encodings");
    if (merged.type === "too-large") throw tooLarge();
    const { mergeIfSettings } = await import("../../formats/parts/merge-keys.js");
    const asSettings = await mergeIfSettings(conflict.path, ancestor, local, repo);
    if (asSettings) return asSettings;
    if (!this.tool) throw unmergeable("lines overlap");
    if (dryRun) {
      reporter.note(`${conflict.path}: lines overlap, so an editor would open`);
      return local;
    }
    const versions = {
      MERGED: merged.marked,
      LOCAL: local,
      BASE: ancestor ?? Buffer.alloc(0),
      REMOTE: repo,
    };
    return this.#byHand(conflict, this.tool, versions);
  }

  async #sidesOf(conflict: Finding): Promise<MergeInput> {
    if (isHostConflict(conflict)) return readHostSides(this.context.ledger, conflict);
    if (!isMergeable(conflict)) throw unmergeable();
    const { ledger } = this.context;
    const { base, actual, wanted } = conflict;
    if (Math.max(actual.size, wanted.size, base?.size ?? 0) > MAX_MERGED_SIZE) throw tooLarge();
    const [local, repo] = [await loadBytes(ledger, actual), await loadBytes(ledger, wanted)];
    const { origin } = conflict.entry;
    // In a bare repo the base can be an edit that was saved, and that git has lost or never staged.
    if (origin.type === "git" && base && sameContent(base, actual))
      return { local, repo, ancestor: await origin.pull?.before?.read() };
    return { local, repo, ancestor: await loadAgreedBytes(ledger, conflict) };
  }

  /**
   * Removes the drafts, except those whose work did not reach its target. A draft with a secret is
   * always removed.
   */
  finish(written: readonly Path[]): void {
    for (const { conflict, drafts, file, marked } of this.#opened) {
      const isSecret = isEncrypted(conflict) || isSecretTarget(conflict.path);
      const isSpare = written.includes(conflict.path) || isSecret;
      if (isSpare || (drafts.read(file) ?? marked).equals(marked)) drafts.remove();
      else this.context.reporter.note(`your work on ${conflict.path} is kept in ${file}`);
    }
  }

  #byHand(
    conflict: Finding,
    tool: MergeTool,
    { MERGED, LOCAL, BASE, REMOTE }: Versions<Buffer>,
  ): Buffer {
    const [name, drafts] = [nameOf(conflict.path), TemporaryDirectory.inMemory()];
    const file = drafts.write(name, MERGED);
    this.#opened.push({ conflict, drafts, file, marked: MERGED });
    try {
      tool({
        MERGED: file,
        LOCAL: drafts.write(`local.${name}`, LOCAL),
        BASE: drafts.write(`base.${name}`, BASE),
        REMOTE: drafts.write(`repo.${name}`, REMOTE),
      });
    } catch (error) {
      const { code, message, hint } = toProblem(error);
      throw new DotError(code, `lines overlap, and ${message}`, `${hint}; or ${ONE_SIDE}`, {
        cause: error,
      });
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

function tooLarge(): DotError {
  const limit = `${MAX_MERGED_SIZE / MIB} MiB or ${MAX_MERGED_LINES.toLocaleString("en")} lines`;
  return new DotError(
    "unmergeable",
    `it is over the limit of ${limit} for a merge`,
    `edit it by hand if it needs both sides; ${ONE_SIDE}`,
  );
}
