import { isAgeFile } from "../../content/age-form.js";
import type { Finding as SecretFinding } from "../../content/secrets.js";
import { isDirectory, lstat, readBytes } from "../../disk/read.js";
import { walk } from "../../disk/walk.js";
import { attributeFilesFor, namesFilter } from "../../git/signs.js";
import { pathsEverManaged } from "../../ledger/former-sources.js";
import { latestVersion } from "../../ledger/versions.js";
import type { Entry } from "../../model/entry.js";
import { type Problem, problemOf } from "../../model/errors.js";
import { isEncrypted } from "../../model/finding.js";
import { isWithin, joinPath, type Path, rebase, relativePath } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import type { OpenRepo } from "../session/repos.js";
import { type SecretSearch, secretSearch } from "../session/secrets.js";
import type { Session } from "../session/session.js";

export function packageListsDirectory({ path, layout }: Repo): Path {
  return joinPath(path, layout === "shallow-backup" ? "packages" : "_packages");
}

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
    private readonly session: Session,
    private readonly open: OpenRepo,
    top: Path | undefined,
  ) {
    const { repo, reading } = open;
    const lists = packageListsDirectory(repo);
    const listed = isDirectory(lists) ? walk(lists).files.map((it) => joinPath(lists, it)) : [];
    const sources = reading.sources();
    const own = [
      ...sources,
      ...reading.configFiles,
      ...(reading.supportFiles ?? []),
      ...listed,
    ].filter((path) => isWithin(path, repo.path) && !reading.neverCommits?.(path));
    // Without the rule that names its filter, another host would take a stored form for content.
    const rules = attributeFilesFor(top ?? repo.path, own).filter(namesFilter);
    this.#files = new Set([...own, ...rules]);
    this.files = [...this.#files];
    this.sourceCount = sources.length;
  }

  has(path: Path): boolean {
    return this.#files.has(path);
  }

  readonly isEncrypted = (source: Path): boolean => {
    this.#encrypted ??= new Set(
      this.open.reading.entries.flatMap((entry) => (isEncrypted({ entry }) ? entry.source : [])),
    );
    return this.#encrypted.has(source);
  };

  /** Without a problem, the file is one that git has been told to ignore. */
  leaveOut(path: Path, problem?: Problem): void {
    if (problem) this.held.push(skipFor(path, problem));
    else this.#ignored.add(path);
  }

  warnOfIgnored(): void {
    const [first, ...more] = this.#ignored;
    if (first === undefined) return;
    const which = more.length > 0 ? `${first} and ${more.length} more` : first;
    this.session.reporter.warn(
      `the ignore rules or index marks of ${this.open.repo.name} keep ${which} out of git, and off other hosts`,
    );
  }

  /** Whether a file that is gone was a source: the ledger knew it, or sources live where it did. */
  wasManaged(path: Path): boolean {
    const { db } = this.session;
    const { repo } = this.open;
    if (!isWithin(path, repo.path)) return false;
    const topOf = (each: Path): string => relativePath(each, repo.path).split("/")[0] ?? "";
    this.#former ??= { paths: pathsEverManaged(db), tops: new Set(this.files.map(topOf)) };
    return (
      this.#former.paths.has(path) ||
      this.#former.tops.has(topOf(path)) ||
      latestVersion(db, rebase(path, repo.path, repo.target)) !== undefined
    );
  }

  /** Those that hold no secret. Sources mean little without their manifest, so all wait for that. */
  async screen(paths: readonly Path[]): Promise<Path[]> {
    if (paths.length === 0) return [];
    const { reading } = this.open;
    const entries = new Map(reading.entries.map((entry) => [entry.source, entry]));
    const search = await secretSearch(this.session.db);
    const passed: Path[] = [];
    for (const [index, path] of paths.entries()) {
      const entry = entries.get(path);
      const skip =
        entry?.allowSecret && !this.isEncrypted(path)
          ? undefined
          : objectionTo(search, path, entry);
      if (skip) this.held.push(skip);
      else passed.push(path);
      this.session.reporter.progress("scanning", index + 1, paths.length);
    }
    return this.held.some(({ path }) => path === reading.manifest) ? [] : passed;
  }
}

function objectionTo(
  { findSecrets }: SecretSearch,
  source: Path,
  entry: Entry | undefined,
): Skip | undefined {
  const target = entry?.target;
  try {
    if (!lstat(source)?.isFile()) return undefined;
    const bytes = readBytes(source);
    // Some files are secrets by their name alone, which encrypting does not change.
    if (isAgeFile(bytes)) return undefined;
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
    return skipFor(source, problemOf(error, source));
  }
}
