import { filterBySignature, SIGNATURE_LENGTH, storedFormProblem } from "../../git/stored-forms.js";
import { rehomedLink } from "../../layouts/rehome.js";
import { type Entry, isCopiedWhole } from "../../model/entry.js";
import { DotError, type Problem, toProblem } from "../../model/errors.js";
import { type Base, type Finding, isLinked, isLocalChmod } from "../../model/finding.js";
import { isSmallPart } from "../../model/part.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import {
  ABSENT,
  asCopy,
  type Content,
  isContent,
  modeOf,
  sameContent,
} from "../../model/snapshot.js";
import { classify, type Sides } from "../../model/state.js";
import { isAgeFile } from "../../secrets/age-format.js";
import { noteRender } from "../../secrets/known-values.js";
import { fileSnapshot, symlinkSnapshot } from "../../system/hash.js";
import { readBytes } from "../../system/read.js";
import { decodeText } from "../../text/encoding.js";
import { loadContent } from "../blob-store.js";
import type { Context } from "../context.js";
import { resolveBlocks } from "../wanted/resolve-blocks.js";
import { resolveConcat } from "../wanted/resolve-concat.js";
import type { Wanted } from "../wanted/wanted.js";
import { asksForNothing } from "./blank.js";
import { classifyGitFile } from "./classify-git.js";
import type { PartView } from "./classify-parts.js";
import { errorFinding } from "./error-finding.js";
import { inspectTarget, type TargetInfo } from "./inspect-target.js";
import type { TargetGuard } from "./target-guard.js";
import { asUnfetched } from "./unfetched.js";
import { asPrivate, wantedMode } from "./wanted-mode.js";

/** Reads the three sides of each wanted target, and calls `classify` on them. */
export class Classifier {
  /** The entries whose content has turned out to be blank. They ask for nothing, and have no finding. */
  readonly blank = new Map<Path, Entry>();

  constructor(
    private readonly context: Context,
    private readonly wanted: Wanted,
    private readonly bases: ReadonlyMap<Path, Base>,
    private readonly guard: TargetGuard,
  ) {}

  /**
   * A linked directory gets no finding here: it is classified later, from the findings of its
   * files.
   */
  async classifyAll(entries: readonly Entry[]): Promise<Finding[]> {
    const findings: Finding[] = [];
    for (const [index, entry] of entries.entries()) {
      this.context.reporter.progress("comparing", index + 1, entries.length);
      if (entry.origin.type === "directory") continue;
      const started = this.#classify(entry);
      const finding = started instanceof Promise ? await started : started;
      if (finding) findings.push(finding);
      else this.blank.set(entry.target, entry);
    }
    return findings;
  }

  /**
   * A plain file is classified synchronously, because 100,000 promises would take noticeable time.
   */
  #classify(entry: Entry): Finding | undefined | Promise<Finding | undefined> {
    const base = this.bases.get(entry.target);
    const failed = (error: unknown): Finding => {
      const problem = toProblem(error, entry.target);
      const finding = errorFinding(entry.target, problem, entry.repo, { entry, base });
      return asUnfetched(this.context.inspector, finding);
    };
    try {
      const unknown = this.#unknownReason(entry, base);
      if (unknown) throw DotError.from(unknown);
      this.guard.check(entry);
      if (entry.origin.type === "git")
        return classifyGitFile(this.context, entry, entry.origin, base).catch(failed);
      if (!isCopiedWhole(entry)) return this.#classifyGenerated(entry, base).catch(failed);
      const targetInfo = this.#inspect(entry, base);
      if (base?.secret) refuseCiphertext(entry, targetInfo);
      const content = sourceContent(entry, targetInfo);
      if (asksForNothing(entry, content, base)) return undefined;
      return this.#toFinding(entry, base, targetInfo, content);
    } catch (error) {
      return failed(error);
    }
  }

  /**
   * Why it is unknown what is wanted here. A repo that won this path before, and cannot be read
   * now, may still want it.
   */
  #unknownReason(entry: Entry, base: Base | undefined): Problem | undefined {
    if (entry.origin.type === "unknown") return entry.origin.problem;
    if (!base || base.repo === entry.repo) return undefined;
    const [former, winner] = [this.wanted.repo(base.repo), this.wanted.repo(entry.repo)];
    const mayStillWin = former && winner && former.position > winner.position;
    return mayStillWin ? this.wanted.unknownReason(entry.target) : undefined;
  }

  #inspect({ target, source }: Entry, base: Base | undefined): TargetInfo {
    const { inspector, ledger } = this.context;
    const targetInfo = inspectTarget(inspector, target, source, base);
    if (!base || targetInfo.linkKind !== "wrong-target" || targetInfo.actual.kind !== "absent")
      return targetInfo;
    // The link dangles because the repo moved its source: nobody has deleted the file here.
    return { ...targetInfo, actual: loadContent(ledger, base) ?? ABSENT };
  }

  async #classifyGenerated(listed: Entry, base: Base | undefined): Promise<Finding | undefined> {
    const { secretCache } = this.context;
    secretCache.takeUses();
    const entry = await resolveBlocks(await resolveConcat(listed, this.wanted), this.wanted);
    const targetInfo = this.#inspect(entry, base);
    const content = await loadWanted(entry, targetInfo);
    const uses = secretCache.takeUses();
    if (asksForNothing(entry, content, base)) return undefined;
    const limited = uses.has("variable") ? asPrivate(entry, content) : entry;
    const finding = await this.#compare(limited, base, targetInfo, content);
    return uses.size > 0 ? { ...finding, cachedSecrets: uses } : finding;
  }

  async #compare(
    entry: Entry,
    base: Base | undefined,
    targetInfo: TargetInfo,
    content: Content,
  ): Promise<Finding> {
    const { part, origin } = entry;
    for (const warning of (origin.type === "generated" && origin.warnings?.()) || []) {
      this.context.reporter.warn(warning);
    }
    const { onDisk: whole, linkKind } = targetInfo;
    const isPlain = linkKind === "none" && (whole.kind === "file" || whole.kind === "absent");
    if (
      !part ||
      !isPlain ||
      content.kind !== "file" ||
      (whole.kind === "absent" && entry.method !== "copy")
    ) {
      return this.#toFinding({ ...entry, part: undefined }, base, targetInfo, content);
    }
    const { viewPart } = await import("./classify-parts.js");
    const view = await viewPart(this.context.ledger, { ...entry, part }, whole, content, base);
    return this.#toPartFinding(view, base, targetInfo, content);
  }

  #toPartFinding(
    view: PartView,
    base: Base | undefined,
    targetInfo: TargetInfo,
    content: Content,
  ): Finding {
    const { entry, actual, partial, withLeftovers } = view;
    const seen = { ...targetInfo, onDisk: actual, actual };
    const agreed = partial.agreed
      ? fileSnapshot(partial.agreed, 0)
      : actual.kind === "absent"
        ? base
        : undefined;
    // A file that others own keeps its permissions, unless the manifest gives it some.
    const mode = isSmallPart(entry.part)
      ? (entry.mode ?? modeOf(partial.whole) ?? undefined)
      : undefined;
    const finding = { ...this.#toFinding(entry, base, seen, content, { agreed, mode }), partial };
    if (finding.state !== "ok" || !withLeftovers) return finding;
    const left = withLeftovers.actual;
    return {
      ...finding,
      state: "leftover",
      onDisk: left,
      actual: left,
      partial: { ...partial, keys: withLeftovers.keys },
    };
  }

  #toFinding(
    entry: Entry,
    base: Base | undefined,
    targetInfo: TargetInfo,
    content: Content,
    ofPart?: { readonly agreed: Sides["base"]; readonly mode: number | undefined },
  ): Finding {
    const { onDisk, actual, source, linkKind } = targetInfo;
    if (!sameContent(actual, content) && !(base && sameContent(base, content))) {
      this.#refuseStoredForm(entry, targetInfo);
    }
    const wanted = asCopy(content, ofPart?.mode ?? wantedMode(entry, content, targetInfo, base));
    // A base that is only a part of the file says nothing about the rest.
    const comparable = ofPart ? ofPart.agreed : isSmallPart(base?.part) ? undefined : base;
    const rightKind = this.#isRightKind(entry, targetInfo);
    // A link to the raw source holds no bytes of its own, so replacing it loses none.
    const state =
      isLinked(targetInfo) && !rightKind
        ? "unlinked"
        : classify({ wanted, base: comparable, actual, rightKind });
    const { target: path, repo } = entry;
    const finding = { path, state, repo, entry, base, onDisk, actual, wanted, source, linkKind };
    return entry.ignoresLocalEdits && isLocalChange(finding)
      ? { ...finding, state: "ok" }
      : finding;
  }

  /**
   * Refuses a source that holds a filter's stored form. If only another host has the filter rule,
   * or the repo has no git, only the bytes show this.
   */
  #refuseStoredForm({ source: path, repo }: Entry, { source }: TargetInfo): void {
    if (path === null || source.kind !== "file") return;
    const filter = filterBySignature(this.context.inspector.firstBytes(source, SIGNATURE_LENGTH));
    if (filter)
      throw DotError.from(storedFormProblem(path, filter, this.wanted.repo(repo)?.path ?? path));
  }

  #isRightKind(entry: Entry, { linkKind, source }: TargetInfo): boolean {
    if (entry.origin.type !== "file") return linkKind === "none";
    if (linkKind === "wrong-target") return false;
    if (linkKind === "parent")
      return entry.linkedDirectory !== undefined || !this.#wasLinkedWhole(entry.target);
    if (source.kind === "symlink") return linkKind === "none" || entry.method === "symlink";
    return linkKind === (entry.method === "copy" ? "none" : entry.method);
  }

  #wasLinkedWhole(target: Path): boolean {
    return ancestorsOf(target).some((up) => this.bases.get(up)?.method === "directory");
  }
}

async function loadWanted(entry: Entry, targetInfo: TargetInfo): Promise<Content> {
  const { origin } = entry;
  if (origin.type === "link") return symlinkSnapshot(origin.to);
  if (origin.type !== "generated") return sourceContent(entry, targetInfo);
  const bytes = await origin.render();
  if (origin.by !== "encrypted") noteRender(entry.target, () => decodeText(bytes).text);
  if (origin.isLink) return symlinkSnapshot(bytes.toString());
  return fileSnapshot(bytes, modeOf(targetInfo.source) ?? 0o644);
}

function sourceContent(entry: Entry, { source, linkKind }: TargetInfo): Content {
  if (entry.origin.type === "download") return entry.origin.content;
  if (source.kind === "symlink" && linkKind === "none")
    return symlinkSnapshot(rehomedLink(source.to));
  if (isContent(source)) return source;
  throw new DotError(
    "source-missing",
    `its source ${entry.source} is ${source.kind === "absent" ? "not there" : "not a file"}`,
    `put it into the repo, or run \`dot untrack ${shellPath(entry.target)}\``,
  );
}

/**
 * If someone only removed `encrypt` from the manifest, the age file must not replace the secret.
 */
function refuseCiphertext({ target, source }: Entry, targetInfo: TargetInfo): void {
  if (source === null || targetInfo.source.kind !== "file" || !isAgeFile(readBytes(source))) return;
  throw new DotError(
    "still-encrypted",
    `its source ${source} is encrypted, and the manifest no longer says so`,
    `give it \`encrypt: true\` again; to stop encrypting it, run \`dot untrack ${shellPath(target)}\` and track it anew`,
  );
}

function isLocalChange(finding: Finding): boolean {
  if (finding.state === "mode") return isLocalChmod(finding);
  return finding.state === "modified" || (finding.state === "conflict" && !finding.base);
}
