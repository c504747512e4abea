import { checkoutFinder, findSubmodules, gitDirectory, isCheckout } from "../../git/locate.js";
import {
  attributeFilesFor,
  hasOuterFilterRules,
  namesFilter,
  quickChecks,
} from "../../git/quick-checks.js";
import type { RepoContents } from "../../layouts/layout.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Entry } from "../../model/entry.js";
import { DotError, type Problem } from "../../model/errors.js";
import type { HostConflict } from "../../model/host-conflict.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import { isBare, type Repo, sourceRoot } from "../../model/repo.js";
import { noteSecretFile } from "../../secrets/known-values.js";
import { ignoresCase, storedSpelling } from "../../system/name-spelling.js";
import { lstat } from "../../system/read.js";
import { readCheckoutRecords } from "../checkout-records.js";
import type { Context } from "../context.js";
import { parseCache } from "../parse-cache.js";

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

  /**
   * Reads the state, after rolling back any interrupted git step. Throws while the repo's files are
   * half written.
   */
  static async read(context: Context, repo: Repo): Promise<GitState> {
    const state = new GitState(repo);
    state.#tops = findCheckouts(context.ledger, repo);
    for (const top of state.#tops) await state.#inspect(context, top);
    for (const top of state.#tops.filter(ignoresCase)) await state.#checkNames(context, top);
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
      const found = await this.#withGit(top, ({ storedFormsIn }) => storedFormsIn(top, this.repo));
      for (const [path, problem] of found ?? []) this.#unreadable.set(path, problem);
    }
  }

  /** The problem of an unreadable file that an error names, which is then the error's true cause. */
  findCause(error: unknown): Problem | undefined {
    const message = error instanceof Error ? error.message : "";
    const named = (path: Path): string => path.slice(sourceRoot(this.repo).length);
    return [...this.#unreadable].find(([path]) => message.includes(named(path)))?.[1];
  }

  /**
   * The repo's contents, with every entry from an unreadable file made unknown. Throws if the
   * config is unreadable.
   */
  async applyTo(contents: RepoContents): Promise<RepoContents> {
    const [top] = this.#tops;
    const files = [...contents.entries.map(({ source }) => source), ...contents.configFiles];
    if (top && attributeFilesFor(top, files).some(namesFilter)) await this.checkFilters();
    if (this.#hasCheckedFilters) await noteEncryptedByGit(contents.entries);
    if (this.#unreadable.size === 0) return contents;
    contents.configFiles.forEach(this.requireContent);
    return { ...contents, entries: contents.entries.map((entry) => this.#checked(entry)) };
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

  async #inspect(
    { dryRun, reporter }: Pick<Context, "dryRun" | "reporter">,
    top: Path,
  ): Promise<void> {
    const { hasStep, hasNotes, hasStash, isUnfinished } = quickChecks(top);
    const needsGit = hasStep || hasNotes || isUnfinished;
    if (!needsGit && !hasStash) return;
    const found = await this.#withGit(top, ({ finishInterruptedStep, inspectCheckout }) => {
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
  async #checkNames(context: Context, top: Path): Promise<void> {
    const index = lstat(joinPath(gitDirectory(top), "index"));
    if (!index) return;
    const load = (): Promise<typeof import("../../git/name-spellings.js")> =>
      import("../../git/name-spellings.js");
    const stamp = `${index.ino} ${index.size} ${index.mtimeMs}`;
    const clashes = await parseCache(context)(`names in ${top}`, stamp, async () =>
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
  async #withGit<T>(top: Path, question: (inspect: Inspect) => T): Promise<T | undefined> {
    const inspect = await import("../../git/inspect.js");
    const isOurs =
      isWithin(top, this.repo.path) || inspect.findRepoCheckout(this.repo.path) === top;
    return isOurs ? question(inspect) : undefined;
  }
}

/**
 * A file that a filter such as git-crypt encrypts for the remote is treated as secret in the ledger
 * too.
 */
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

function findCheckouts(ledger: Ledger, repo: Repo): Path[] {
  if (isBare(repo)) return lstat(repo.path) ? [repo.target] : [];
  const top = checkoutFinder()(repo.path);
  const recorded = readCheckoutRecords(ledger, repo).map((record) => record.top);
  const isInside = (path: Path): boolean => isWithin(path, repo.path) && isCheckout(path);
  const outer = [...new Set([...(top ? [top] : []), ...recorded.filter(isInside)])];
  return [...outer, ...outer.flatMap(findSubmodules).filter(isInside)];
}
