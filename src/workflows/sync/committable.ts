import type { Context } from "../../engine/context.js";
import { type SecretSearch, secretSearch } from "../../engine/secrets/search.js";
import type { OpenRepo } from "../../engine/wanted/open-repos.js";
import { attributeFilesFor, namesFilter } from "../../git/quick-checks.js";
import { packageListsDirectory } from "../../layouts/read-repo.js";
import { pathsEverManaged } from "../../ledger/former-sources.js";
import { latestVersion } from "../../ledger/versions.js";
import type { Entry } from "../../model/entry.js";
import { type Problem, toProblem } from "../../model/errors.js";
import { type Finding, isEncrypted } from "../../model/finding.js";
import { isWithin, joinPath, type Path, rebase, relativePath } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import { isBare, sourceRoot } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { shortList } from "../../model/short-list.js";
import { isAgeFile } from "../../secrets/age-format.js";
import type { SecretFinding } from "../../secrets/detect.js";
import { isPgpMessage } from "../../secrets/pgp-format.js";
import { isDirectory, lstat, readBytes } from "../../system/read.js";
import { walk } from "../../system/walk.js";
import { committableFiles } from "./bare-sources.js";

/** Which of a repo's files are dot's to commit. */
export class Committable {
  readonly files: readonly Path[];
  readonly sourceCount: number;
  /** The files that have been held back. */
  readonly held: Skip[] = [];
  readonly #files: ReadonlySet<Path>;
  readonly #ignored = new Set<Path>();
  #encrypted: ReadonlySet<Path | null> | undefined;
  #former: { paths: Set<Path>; tops: Set<string> } | undefined;

  /** `top` is the checkout that holds the repo, if there is one. */
  constructor(
    private readonly context: Context,
    private readonly open: OpenRepo,
    top: Path | undefined,
    findings: readonly Finding[],
  ) {
    const { repo, layout, contents } = open;
    const lists = packageListsDirectory(layout, repo);
    const listed = isDirectory(lists) ? walk(lists).files.map((it) => joinPath(lists, it)) : [];
    const sources = contents.sources();
    const own = [
      ...(isBare(repo) ? committableFiles(context.reporter, repo, findings) : sources),
      // What dot notes in the git directory of a bare repo is this host's own.
      ...(isBare(repo) ? [] : contents.configFiles),
      ...(contents.supportFiles ?? []),
      ...listed.filter((path) => !isBare(repo) || !sources.includes(path)),
    ].filter((path) => isWithin(path, sourceRoot(repo)) && !contents.neverCommits?.(path));
    // The files that name git's filters are committed too. Without them, another host would deploy
    // a filter's stored form.
    const rules = isBare(repo) ? [] : attributeFilesFor(top ?? repo.path, own).filter(namesFilter);
    this.#files = new Set([...own, ...rules]);
    this.files = [...this.#files];
    this.sourceCount = sources.length;
  }

  has(path: Path): boolean {
    return this.#files.has(path);
  }

  readonly isEncrypted = (source: Path): boolean => {
    this.#encrypted ??= new Set(
      this.open.contents.entries.flatMap((entry) => (isEncrypted({ entry }) ? entry.source : [])),
    );
    // Where encrypting renames a source, its former name stands for the same secret.
    const { layout, contents } = this.open;
    const target = layout.naming && contents.targetOfSource?.(source);
    const present = target && contents.entries.find((entry) => entry.target === target)?.source;
    return this.#encrypted.has(present ?? source);
  };

  /** Without a problem, the file is one that git has been told to ignore. */
  leaveOut(path: Path, problem?: Problem): void {
    if (problem) this.held.push(skipFor(path, problem));
    else this.#ignored.add(path);
  }

  warnOfIgnored(): void {
    const which = shortList([...this.#ignored], 1);
    if (which === "") return;
    this.context.reporter.warn(
      `the ignore rules or index marks of ${this.open.repo.name} keep ${which} out of git, and off other hosts`,
    );
  }

  /** Whether a file that is gone was a source: the ledger knew it, or sources live where it did. */
  wasManaged(path: Path): boolean {
    const { ledger } = this.context;
    const { repo, contents } = this.open;
    if (!isWithin(path, sourceRoot(repo))) return false;
    // A file that is gone while git tracks it is only `missing`.
    if (isBare(repo)) return !contents.entries.some(({ source }) => source === path);
    if (contents.isSourcePlace?.(path)) return true;
    const topOf = (each: Path): string => relativePath(each, repo.path).split("/")[0] ?? "";
    this.#former ??= { paths: pathsEverManaged(ledger), tops: new Set(this.files.map(topOf)) };
    return (
      this.#former.paths.has(path) ||
      this.#former.tops.has(topOf(path)) ||
      latestVersion(ledger, rebase(path, repo.path, repo.target)) !== undefined
    );
  }

  /**
   * The paths that hold no secret. If the manifest holds one, nothing is committed, since sources
   * mean little without it.
   */
  async filterCommittable(paths: readonly Path[]): Promise<Path[]> {
    if (paths.length === 0) return [];
    const { contents } = this.open;
    const entries = new Map(contents.entries.map((entry) => [entry.source, entry]));
    const search = await secretSearch(this.context.ledger);
    const passed: Path[] = [];
    for (const [index, path] of paths.entries()) {
      const entry = entries.get(path);
      const skip =
        entry?.allowSecret && !this.isEncrypted(path)
          ? undefined
          : whyNotCommittable(search, path, entry);
      if (skip) this.held.push(skip);
      else passed.push(path);
      this.context.reporter.progress("scanning", index + 1, paths.length);
    }
    return this.held.some(({ path }) => path === contents.manifest) ? [] : passed;
  }
}

function whyNotCommittable(
  { findSecrets }: SecretSearch,
  source: Path,
  entry: Entry | undefined,
): Skip | undefined {
  const target = entry?.target;
  try {
    if (!lstat(source)?.isFile()) return undefined;
    const bytes = readBytes(source);
    // Some files are secrets by their name alone, which encrypting does not change.
    if (isAgeFile(bytes) || (isEncrypted({ entry }) && isPgpMessage(bytes))) return undefined;
    if (isEncrypted({ entry })) {
      const reason = "not committed: the manifest says that it is encrypted, and it is not";
      return {
        path: source,
        reason,
        hint: `run \`dot track --encrypt ${shellPath(target ?? source)}\``,
      };
    }
    // A config that sets the variable itself is where the user has chosen to keep the value.
    const isDefinition = ({ line, variable }: SecretFinding): boolean =>
      !entry &&
      !!variable &&
      !!bytes.toString().split("\n")[line - 1]?.includes(variable.replace(/.*\./, ""));
    const secret = findSecrets(target ?? source, bytes).find((it) => !isDefinition(it));
    if (!secret) return undefined;
    return {
      path: source,
      reason: `not committed: line ${secret.line} looks like a secret (${secret.rule})`,
      hint: target
        ? `take it out, or run \`dot track --encrypt ${shellPath(target)}\` or \`dot track --allow-secret ${shellPath(target)}\``
        : "take it out, or commit that file yourself with git",
    };
  } catch (error) {
    return skipFor(source, toProblem(error, source));
  }
}
