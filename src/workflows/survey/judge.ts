import { isAgeFile } from "../../content/age-form.js";
import { noteRender } from "../../content/secrets-values.js";
import { decodeText } from "../../content/text.js";
import { fileOf, symlinkTo } from "../../disk/hash.js";
import { readBytes } from "../../disk/read.js";
import { filterBySignature, SIGNATURE_LENGTH, storedFormProblem } from "../../git/stored-forms.js";
import { rehomedLink } from "../../layouts/rehome.js";
import type { Entry } from "../../model/entry.js";
import { DotError, type Problem, problemOf } from "../../model/errors.js";
import { type Base, type Finding, isLocalChmod, isTied } from "../../model/finding.js";
import { ancestorsOf, type Path } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import {
  ABSENT,
  type Content,
  copyOf,
  isContent,
  modeOf,
  sameContent,
} from "../../model/snapshot.js";
import { classify, type Sides } from "../../model/state.js";
import { bytesOf, recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { Bounds } from "./bounds.js";
import { withFragments } from "./generate.js";
import { type Glance, lookAt, type Sight } from "./look.js";
import { wantedMode } from "./wanted-mode.js";

/** Reads the three sides of wanted targets and has them classified. */
export class Judge {
  constructor(
    private readonly session: Session,
    private readonly wanted: Wanted,
    private readonly bases: ReadonlyMap<Path, Base>,
    private readonly bounds: Bounds = new Bounds(session, wanted),
  ) {}

  /** A linked directory gets no finding here: it is judged by those of its files. */
  async all(entries: readonly Entry[], glances: readonly Glance[]): Promise<Finding[]> {
    const findings: Finding[] = [];
    for (const [index, entry] of entries.entries()) {
      if (entry.origin.type === "directory") continue;
      const finding = this.judge(entry, glances[index]);
      findings.push(finding instanceof Promise ? await finding : finding);
    }
    return findings;
  }

  /** A plain file is judged at once: a promise for each of 100,000 would show. */
  judge(entry: Entry, glance?: Glance): Finding | Promise<Finding> {
    const base = this.bases.get(entry.target);
    const failed = (error: unknown): Finding =>
      errorAt(entry.target, problemOf(error, entry.target), entry.repo, { entry, base });
    try {
      const doubt = this.#doubtAbout(entry, base);
      if (doubt) throw DotError.from(doubt);
      this.bounds.check(entry);
      if (entry.origin.type !== "file" || entry.volatile?.length) {
        return this.#judgeMade(entry, base).catch(failed);
      }
      const sight = this.#look(entry, base, glance);
      if (base?.secret) refuseCiphertext(entry, sight);
      return this.#verdict(entry, base, sight, sourceContent(entry, sight));
    } catch (error) {
      return failed(error);
    }
  }

  /** A repo that won this path before, and cannot be read now, may still want it. */
  #doubtAbout(entry: Entry, base: Base | undefined): Problem | undefined {
    if (entry.origin.type === "unknown") return entry.origin.problem;
    if (!base || base.repo === entry.repo) return undefined;
    const [former, winner] = [this.wanted.repo(base.repo), this.wanted.repo(entry.repo)];
    const mayStillWin = former && winner && former.position > winner.position;
    return mayStillWin ? this.wanted.doubtAbout(entry.target) : undefined;
  }

  #look({ target, source }: Entry, base: Base | undefined, glance?: Glance): Sight {
    const { inspector, db } = this.session;
    const sight = lookAt(inspector, target, source, base, glance);
    if (!base || sight.tie !== "astray" || sight.actual.kind !== "absent") return sight;
    // The link dangles because the repo moved its source: nobody has deleted the file here.
    return { ...sight, actual: recall(db, base) ?? ABSENT };
  }

  async #judgeMade(listed: Entry, base: Base | undefined): Promise<Finding> {
    const entry = await withFragments(listed, this.wanted);
    const sight = this.#look(entry, base);
    const content = await contentOf(entry, sight);
    if (!entry.volatile?.length || sight.actual.kind !== "file" || isTied(sight)) {
      return this.#verdict(entry, base, sight, content);
    }
    // Given the local volatile lines, wanted and base differ from the disk only where it counts.
    const { db } = this.session;
    const { keepVolatile } = await import("../../content/volatile.js");
    const local = await bytesOf(db, sight.actual);
    const localised = async (side: Content): Promise<Content> =>
      side.kind === "file"
        ? fileOf(keepVolatile(await bytesOf(db, side), local, entry.volatile ?? []), side.mode)
        : side;
    const agreed = base && recall(db, base);
    const comparable = agreed ? await localised(agreed) : base;
    return this.#verdict(entry, base, sight, await localised(content), comparable);
  }

  #verdict(
    entry: Entry,
    base: Base | undefined,
    sight: Sight,
    content: Content,
    comparable: Sides["base"] = base,
  ): Finding {
    const { onDisk, actual, source, tie } = sight;
    if (!sameContent(actual, content) && !(base && sameContent(base, content))) {
      this.#refuseStoredForm(entry, sight);
    }
    const wanted = copyOf(content, wantedMode(entry, content, sight, base));
    const rightKind = this.#isRightKind(entry, sight);
    // A link to the raw source holds no bytes of its own, so replacing it loses none.
    const state =
      isTied(sight) && !rightKind
        ? "unlinked"
        : classify({ wanted, base: comparable, actual, rightKind });
    const { target: path, repo } = entry;
    const finding = { path, state, repo, entry, base, onDisk, actual, wanted, source, tie };
    return entry.unwatched && isLocalMatter(finding) ? { ...finding, state: "ok" } : finding;
  }

  /**
   * A rule that only another host has, or a copy of the repo without git, leaves just the bytes to
   * tell.
   */
  #refuseStoredForm({ source: path, repo }: Entry, { source }: Sight): void {
    if (path === null || source.kind !== "file") return;
    const filter = filterBySignature(this.session.inspector.start(source, SIGNATURE_LENGTH));
    if (filter)
      throw DotError.from(storedFormProblem(path, filter, this.wanted.repo(repo)?.path ?? path));
  }

  #isRightKind(entry: Entry, { tie, source }: Sight): boolean {
    if (entry.origin.type !== "file") return tie === "none";
    if (tie === "astray") return false;
    if (tie === "parent") return entry.via !== undefined || !this.#wasLinkedWhole(entry.target);
    if (source.kind === "symlink") return tie === "none" || entry.method === "symlink";
    return tie === (entry.method === "copy" ? "none" : entry.method);
  }

  #wasLinkedWhole(target: Path): boolean {
    return ancestorsOf(target).some((up) => this.bases.get(up)?.method === "directory");
  }
}

export function errorAt(
  path: Path,
  problem: Problem,
  repo: string | null,
  known: Pick<Finding, "entry" | "base"> = {},
): Finding {
  const state = classify({ wanted: "unknown", base: known.base, actual: ABSENT, rightKind: true });
  const sides = { onDisk: ABSENT, actual: ABSENT, wanted: ABSENT, source: ABSENT };
  return { path, state, repo, problem, tie: "none", ...sides, ...known };
}

async function contentOf(entry: Entry, sight: Sight): Promise<Content> {
  const { origin } = entry;
  if (origin.type === "link") return symlinkTo(origin.to);
  if (origin.type !== "generated") return sourceContent(entry, sight);
  const bytes = await origin.render();
  if (origin.by !== "encrypted") noteRender(entry.target, () => decodeText(bytes).text);
  return fileOf(bytes, modeOf(sight.source) ?? 0o644);
}

function sourceContent(entry: Entry, { source, tie }: Sight): Content {
  if (source.kind === "symlink" && tie === "none") return symlinkTo(rehomedLink(source.to));
  if (isContent(source)) return source;
  throw new DotError(
    "source-missing",
    `its source ${entry.source} is ${source.kind === "absent" ? "not there" : "not a file"}`,
    `put it into the repo, or run \`dot untrack ${shellPath(entry.target)}\``,
  );
}

/** Where `encrypt` was only struck from the manifest, the age file must not replace the secret. */
function refuseCiphertext({ target, source }: Entry, sight: Sight): void {
  if (source === null || sight.source.kind !== "file" || !isAgeFile(readBytes(source))) return;
  throw new DotError(
    "still-encrypted",
    `its source ${source} is encrypted, and the manifest no longer says so`,
    `give it \`encrypt: true\` again; to stop encrypting it, run \`dot untrack ${shellPath(target)}\` and track it anew`,
  );
}

function isLocalMatter(finding: Finding): boolean {
  if (finding.state === "mode") return isLocalChmod(finding);
  return finding.state === "modified" || (finding.state === "conflict" && !finding.base);
}
