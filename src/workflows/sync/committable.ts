import { isAgeFile } from "../../content/age-form.js";
import { findSecrets } from "../../content/secrets.js";
import { isDirectory, lstat, readBytes } from "../../disk/read.js";
import { walk } from "../../disk/walk.js";
import { pathsEverManaged } from "../../ledger/former-sources.js";
import { latestVersion } from "../../ledger/versions.js";
import { problemOf } from "../../model/errors.js";
import { isWithin, joinPath, type Path, rebase, relativePath } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import type { OpenRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";

/** Which of a repo's files are dot's to commit. */
export class Committable {
  readonly files: readonly Path[];
  /** The files that `screen` has held back. */
  readonly held: Skip[] = [];
  #former: { paths: Set<Path>; tops: Set<string> } | undefined;

  constructor(
    private readonly session: Session,
    private readonly open: OpenRepo,
  ) {
    const { repo, reading } = open;
    const lists = reading.packageLists?.directory ?? joinPath(repo.path, "_packages");
    const listed = isDirectory(lists) ? walk(lists).files.map((it) => joinPath(lists, it)) : [];
    this.files = [...new Set([...reading.sources(), ...reading.configFiles, ...listed])].filter(
      (path) => isWithin(path, repo.path) && !reading.neverCommits?.(path),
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
    const passed: Path[] = [];
    for (const [index, path] of paths.entries()) {
      const entry = entries.get(path);
      const skip = entry?.allowSecret ? undefined : await objectionTo(path, entry?.target);
      if (skip) this.held.push(skip);
      else passed.push(path);
      this.session.reporter.progress("scanning", index + 1, paths.length);
    }
    return this.held.some(({ path }) => path === reading.manifest) ? [] : passed;
  }
}

async function objectionTo(source: Path, target: Path | undefined): Promise<Skip | undefined> {
  try {
    if (!lstat(source)?.isFile()) return undefined;
    const bytes = readBytes(source);
    // Some files are secrets by their name alone, which encrypting does not change.
    if (isAgeFile(bytes)) return undefined;
    const [secret] = await findSecrets(target ?? source, bytes);
    if (!secret) return undefined;
    return {
      path: source,
      reason: `not committed: line ${secret.line} looks like a secret (${secret.rule})`,
      hint: target
        ? `take it out, or run \`dot track --encrypt ${target}\` or \`dot track --allow-secret ${target}\``
        : "take it out, or commit that file yourself with git",
    };
  } catch (error) {
    return skipFor(source, problemOf(error, source));
  }
}
