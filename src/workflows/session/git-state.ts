import { noteSecretFile } from "../../content/secrets-values.js";
import { lstat } from "../../disk/read.js";
import { ignoresCase, storedSpelling } from "../../disk/spelling.js";
import { checkoutFinder, gitDirectory, isCheckout, submodulesOf } from "../../git/locate.js";
import { attributeFilesFor, hasOuterFilterRules, namesFilter, signsIn } from "../../git/signs.js";
import type { Reading } from "../../layouts/layout.js";
import type { Entry } from "../../model/entry.js";
import { DotError, type Problem } from "../../model/errors.js";
import type { HostConflict } from "../../model/host-conflict.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { readCheckoutRecords } from "./checkout-records.js";
import { memory } from "./memory.js";
import type { Session } from "./session.js";

type Inspect = typeof import("../../git/inspect.js");

const ENCRYPTING_FILTER =
  /crypt|secret|sops|gpg|vault|strongbox|openssl|(?<![a-z])(?:r?age|agenix|enc)(?![a-z])/i;

/** What git knows of a repo that its files do not show. For nearly every repo, no git is started. */
export class GitState {
  readonly conflicts: HostConflict[] = [];
  /** Why the repo does not follow its remote. */
  problem: Problem | undefined;
  /** The files whose bytes are not their content: a filter's stored form, or an unfinished merge. */
  readonly #unreadable = new Map<Path, Problem>();
  #tops: Path[] = [];
  #hasCheckedFilters = false;

  /** First takes back any git step that was cut off. Throws while the repo's files are half written. */
  static async read(session: Session, repo: Repo): Promise<GitState> {
    const state = new GitState(repo);
    state.#tops = checkoutsOf(session, repo);
    for (const top of state.#tops) await state.#inspect(session, top);
    for (const top of state.#tops.filter(ignoresCase)) await state.#checkNames(session, top);
    const hasRules = (top: Path): boolean =>
      hasOuterFilterRules(top) || attributeFilesFor(top, []).some(namesFilter);
    if (state.#tops.some(hasRules)) await state.checkFilters();
    return state;
  }

  private constructor(private readonly repo: Repo) {}

  /** Throws if a file of the repo must not be read as content. */
  readonly requireContent = (path: Path): void => {
    const problem = this.#unreadable.get(path);
    if (problem) throw DotError.from(problem);
  };

  async checkFilters(): Promise<void> {
    if (this.#hasCheckedFilters) return;
    this.#hasCheckedFilters = true;
    for (const top of this.#tops) {
      const found = await this.#ask(top, ({ storedFormsIn }) => storedFormsIn(top, this.repo));
      for (const [path, problem] of found ?? []) this.#unreadable.set(path, problem);
    }
  }

  /** The problem of an unreadable file that an error names, which is then the error's true cause. */
  causeOf(error: unknown): Problem | undefined {
    const message = error instanceof Error ? error.message : "";
    const named = (path: Path): string => path.slice(this.repo.path.length);
    return [...this.#unreadable].find(([path]) => message.includes(named(path)))?.[1];
  }

  /**
   * The reading, with every entry that comes from an unreadable file made unknown. Throws for its
   * config.
   */
  async applyTo(reading: Reading): Promise<Reading> {
    const [top] = this.#tops;
    const files = [...reading.entries.map(({ source }) => source), ...reading.configFiles];
    if (top && attributeFilesFor(top, files).some(namesFilter)) await this.checkFilters();
    if (this.#hasCheckedFilters) await noteEncryptedByGit(reading.entries);
    if (this.#unreadable.size === 0) return reading;
    reading.configFiles.forEach(this.requireContent);
    return { ...reading, entries: reading.entries.map((entry) => this.#checked(entry)) };
  }

  #checked(entry: Entry): Entry {
    const { source, origin } = entry;
    if (source === null) return entry;
    const problem =
      origin.type === "directory"
        ? [...this.#unreadable].find(([path]) => isWithin(path, source))?.[1]
        : this.#unreadable.get(source);
    return problem ? { ...entry, origin: { type: "unknown", problem } } : entry;
  }

  async #inspect({ dryRun, reporter }: Session, top: Path): Promise<void> {
    const { hasStep, hasNotes, hasStash, isUnfinished } = signsIn(top);
    const needsGit = hasStep || hasNotes || isUnfinished;
    if (!needsGit && !hasStash) return;
    const found = await this.#ask(top, ({ finishInterruptedStep, inspectCheckout }) => {
      if (hasStep && finishInterruptedStep(top, this.repo, dryRun)) {
        reporter.warn(
          `a git step in ${top} was interrupted, and has been taken back; run \`dot sync\` again`,
        );
      }
      return inspectCheckout(top, this.repo, isUnfinished);
    }).catch((error) => {
      // A stash is no reason to stop working where git is missing.
      if (needsGit) throw error;
      return undefined;
    });
    this.conflicts.push(...(found?.conflicts ?? []));
    this.problem ??= found?.problem;
    for (const [path, problem] of found?.unmerged ?? []) this.#unreadable.set(path, problem);
  }

  /** Of two files whose names this disk cannot tell apart, the checkout shows only one. */
  async #checkNames(session: Session, top: Path): Promise<void> {
    const index = lstat(joinPath(gitDirectory(top), "index"));
    if (!index) return;
    const load = (): Promise<typeof import("../../git/spellings.js")> =>
      import("../../git/spellings.js");
    const stamp = `${index.ino} ${index.size} ${index.mtimeMs}`;
    const clashes = await memory(session)(`names in ${top}`, stamp, async () =>
      (await load()).clashingNames(top),
    ).catch(
      // Without git, the files are all that there is to read.
      () => [],
    );
    for (const names of clashes) {
      const problem = (await load()).clashProblem(names);
      for (const name of names) this.#unreadable.set(storedSpelling(joinPath(top, name)), problem);
    }
  }

  /** A checkout above the repo counts only if it has files in the repo. */
  async #ask<T>(top: Path, question: (inspect: Inspect) => T): Promise<T | undefined> {
    const inspect = await import("../../git/inspect.js");
    const isOurs = isWithin(top, this.repo.path) || inspect.checkoutOfRepo(this.repo.path) === top;
    return isOurs ? question(inspect) : undefined;
  }
}

/** What a filter such as git-crypt's hides from the remote is a secret in the ledger too. */
async function noteEncryptedByGit(entries: readonly Entry[]): Promise<void> {
  const { filteredAmong } = await import("../../git/status.js");
  const hidden = filteredAmong(
    entries.flatMap(({ source }) => source ?? []),
    ENCRYPTING_FILTER,
  );
  for (const { source, target } of entries) {
    if (source && hidden.has(source)) for (const path of [source, target]) noteSecretFile(path);
  }
}

function checkoutsOf(session: Session, repo: Repo): Path[] {
  const top = checkoutFinder()(repo.path);
  const recorded = readCheckoutRecords(session, repo).map((record) => record.top);
  const isInside = (path: Path): boolean => isWithin(path, repo.path) && isCheckout(path);
  const outer = [...new Set([...(top ? [top] : []), ...recorded.filter(isInside)])];
  return [...outer, ...outer.flatMap(submodulesOf).filter(isInside)];
}
