import type { UnknownArea } from "../../layouts/layout.js";
import type { Entry } from "../../model/entry.js";
import { DotError, type Problem } from "../../model/errors.js";
import { groupBy } from "../../model/group-by.js";
import type { HostConflict } from "../../model/host-conflict.js";
import { foldName, isWithin, nameOf, type Path, parentOf } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { ignoresCase, wouldBeOneFile } from "../../system/name-spelling.js";
import { IS_MAC } from "../../system/os.js";
import { realPath } from "../../system/read.js";
import type { Context } from "../context.js";
import { OwnFiles } from "../own-files.js";
import type { WantedDownload } from "./downloads.js";
import { type OpenRepo, openRepos, type ReadOptions, type UnreadableRepo } from "./open-repos.js";

/** What all the repos ask for on this host, layered: a later repo wins a path. */
export class Wanted {
  readonly entries = new Map<Path, Entry>();
  /** The entries that lost a path, nearest to the winner first. */
  readonly shadowed = new Map<Path, Entry[]>();
  readonly directoryModes = new Map<Path, { readonly mode: number; readonly repo: string }>();
  /** Directories tracked whole, each with its repo. */
  readonly trackedDirectories = new Map<Path, string>();
  /** Directories below a tracked one that are not tracked with it. */
  readonly looseDirectories = new Set<Path>();
  /** Directories that must exist even when they are empty, each with its repo. */
  readonly requiredDirectories = new Map<Path, string>();
  /** The sources that are in conflict with another host. */
  readonly conflicts = new Map<Path, { readonly repo: string; readonly conflict: HostConflict }>();
  readonly own: OwnFiles;
  readonly #repos: ReadonlyMap<string, Repo>;
  #directories: Set<Path> | undefined;
  #bySpelling: Map<string, Path[]> | undefined;

  static async read(context: Context, options?: ReadOptions): Promise<Wanted> {
    const { open, lost } = await openRepos(context, options);
    return new Wanted(open, lost);
  }

  /** Throws if a repo cannot be read, for an answer that would otherwise look complete. */
  static async readAll(context: Context): Promise<Wanted> {
    const wanted = await Wanted.read(context);
    if (wanted.lost[0]) throw DotError.from(wanted.lost[0].problem);
    return wanted;
  }

  private constructor(
    readonly open: readonly OpenRepo[],
    readonly lost: readonly UnreadableRepo[],
  ) {
    const repos = [...open, ...lost].map(({ repo }) => repo);
    this.#repos = new Map(repos.map((repo) => [repo.name, repo]));
    this.own = new OwnFiles(repos, unmanagedKeyFiles(open));
    for (const { repo, contents, git } of open) {
      for (const conflict of git?.conflicts ?? []) {
        const isOthers = repos.some((it) => it !== repo && isWithin(conflict.source, it.path));
        if (!isOthers) this.conflicts.set(conflict.source, { repo: repo.name, conflict });
      }
      for (const entry of contents.entries) this.#layer(entry);
      for (const [path, mode] of contents.directoryModes) {
        if (mayReach(repo, path)) this.directoryModes.set(path, { mode, repo: repo.name });
      }
      for (const path of contents.trackedDirectories)
        if (mayReach(repo, path)) this.trackedDirectories.set(path, repo.name);
      for (const path of contents.looseDirectories ?? []) this.looseDirectories.add(path);
      for (const path of contents.directories ?? []) {
        if (mayReach(repo, path) || isWithin(path, repo.path))
          this.requiredDirectories.set(path, repo.name);
      }
    }
    const roots = new Set(open.map(({ repo }) => repo.target));
    if (IS_MAC || [...roots].some(ignoresCase)) this.#joinSpellings();
  }

  repo(name: string): Repo | undefined {
    return this.#repos.get(name);
  }

  get downloads(): WantedDownload[] {
    return this.open.flatMap(({ downloads }) => downloads ?? []);
  }

  /** Whether a path is a file of a download, or may be one. */
  isDownloaded(path: Path): boolean {
    const entry = this.entries.get(path);
    if (entry && entry.origin.type !== "unknown") return entry.origin.type === "download";
    const isUnknown = entry ? entry.source === null : this.unknownReason(path) !== undefined;
    return isUnknown && this.downloads.some(({ target }) => isWithin(path, target));
  }

  /** The repo that names this directory itself. */
  ownerOfDirectory(path: Path): string | undefined {
    return this.trackedDirectories.get(path) ?? this.requiredDirectories.get(path);
  }

  /** Every directory that is required, or has a wanted target somewhere below it. */
  get directories(): ReadonlySet<Path> {
    if (!this.#directories) {
      const found = new Set<Path>();
      const addFrom = (start: Path | undefined): void => {
        for (let up = start; up && !found.has(up); up = parentOf(up)) found.add(up);
      };
      for (const target of this.entries.keys()) addFrom(parentOf(target));
      for (const directory of this.requiredDirectories.keys()) addFrom(directory);
      this.#directories = found;
    }
    return this.#directories;
  }

  /** The wanted path that is the same file as this one on this disk, under another spelling. */
  findOtherSpelling(path: Path): Path | undefined {
    this.#bySpelling ??= groupBy([...this.entries.keys(), ...this.directories], foldName);
    return this.#bySpelling.get(foldName(path))?.find((known) => wouldBeOneFile(known, path));
  }

  /**
   * Why it is unknown whether some repo wants this path; undefined if it is known. With `ofSources`,
   * downloads that cannot be listed are no reason.
   */
  unknownReason(
    path: Path,
    { formerSource, ofSources }: { formerSource?: Path | null; ofSources?: boolean } = {},
  ): Problem | undefined {
    const covers = (area: UnknownArea): boolean =>
      (isWithin(path, area.path) && !(ofSources && area.isOnlyDownloads)) ||
      Boolean(area.source && formerSource && isWithin(formerSource, area.source));
    for (const { contents } of this.open) {
      const unknown = contents.unknown.find(covers);
      if (unknown) return unknown.problem;
    }
    return this.lost[0]?.problem;
  }

  /** Whether a repo has untracked this path, or ignores it. */
  ignores(path: Path, isDirectory = false): boolean {
    return this.open.some(({ contents }) => contents.ignores(path, isDirectory));
  }

  /** Every entry for a target, the winner first. */
  layersOf(target: Path): Entry[] {
    return [this.entries.get(target) ?? [], this.shadowed.get(target) ?? []].flat();
  }

  /** Whether a repo wants this path, or a directory above it, to be absent. */
  bans(path: Path): boolean {
    return this.open.some(({ contents }) => contents.absent?.some((root) => isWithin(path, root)));
  }

  /** Joins two spellings of one file into one entry. Within one layer, neither of them wins. */
  #joinSpellings(): void {
    const seen = new Map<string, Entry>();
    const rank = (entry: Entry): number => this.#repos.get(entry.repo)?.position ?? 0;
    for (const entry of [...this.entries.values()]) {
      const twin = seen.get(foldName(entry.target));
      seen.set(foldName(entry.target), entry);
      if (!twin || !wouldBeOneFile(twin.target, entry.target)) continue;
      const [loser, winner] = rank(twin) > rank(entry) ? [entry, twin] : [twin, entry];
      seen.set(foldName(entry.target), winner);
      this.entries.delete(loser.target);
      this.shadowed.set(winner.target, [...(this.shadowed.get(winner.target) ?? []), loser]);
      if (loser.repo !== winner.repo || loser.profile !== winner.profile) continue;
      const problem: Problem = {
        code: "same-name",
        message: `${winner.repo} has both ${loser.target} and ${winner.target}, which are one file on this disk`,
        hint: "rename one of them with `dot mv`, on a host whose disk tells them apart",
      };
      this.entries.set(winner.target, { ...winner, origin: { type: "unknown", problem } });
    }
  }

  #layer(entry: Entry): void {
    const loser = this.entries.get(entry.target);
    if (loser) this.shadowed.set(entry.target, [loser, ...(this.shadowed.get(entry.target) ?? [])]);
    this.entries.set(entry.target, entry);
  }
}

export function mayReach(repo: Repo, path: Path): boolean {
  return repo.trusted || isWithin(path, repo.target);
}

/** A repo may deploy its own key on purpose, as from a password manager. */
function unmanagedKeyFiles(open: readonly OpenRepo[]): Path[] {
  const isDeployed = (key: Path): boolean =>
    open.some(({ contents }) =>
      contents.entries.some(
        ({ target }) => nameOf(target) === nameOf(key) && realPath(target) === realPath(key),
      ),
    );
  return open.flatMap(({ contents }) => contents.keyFiles ?? []).filter((key) => !isDeployed(key));
}
