import type { Entry } from "../../model/entry.js";
import { DotError, toProblem } from "../../model/errors.js";
import { isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import type { Method, Repo } from "../../model/repo.js";
import { toPath } from "../../system/home.js";
import { isDirectory, listNames, lstat, readLink, realPath, stat } from "../../system/read.js";
import { isNeverManaged } from "../../system/walk.js";
import { EntryCollector, fileEntry } from "../entry-collector.js";
import { untrusted } from "../trust.js";
import type { Layer } from "./layer.js";

/** The entry for a file of a layer. `whole` is the directory above it that SYMLINK_DIRS names. */
export function entryOf(repo: Repo, layer: Layer, relative: string, whole?: string): Entry {
  const method = methodOf(repo, layer, whole ?? relative);
  const isLinkedWhole = whole !== undefined && method === "symlink";
  return {
    ...fileEntry(repo, layer.targetOf(relative), joinPath(layer.root, relative), method),
    ...(isLinkedWhole ? { linkedDirectory: layer.targetOf(whole) } : { linksToLinks: "always" }),
    profile: layer.profile,
  };
}

/** The entry for the link to a directory that SYMLINK_DIRS names; none if it is copied. */
export function linkOf(repo: Repo, layer: Layer, whole: string): Entry | undefined {
  if (methodOf(repo, layer, whole) !== "symlink") return undefined;
  const entry = fileEntry(repo, layer.targetOf(whole), joinPath(layer.root, whole), "symlink");
  return { ...entry, origin: { type: "directory" }, profile: layer.profile };
}

function methodOf(repo: Repo, layer: Layer, relative: string): Method {
  return layer.copies(relative) ? "copy" : (repo.method ?? "symlink");
}

/** Lists the files of layers as `lsrc` does. Of two for one target, the first wins. */
export class Listing extends EntryCollector {
  /** The links to directories that were followed. */
  readonly followed: Path[] = [];
  readonly #taken = new Set<Path>();
  /** The winning layers that lie in other repos. */
  readonly #others: Layer[] = [];

  constructor(private readonly repo: Repo) {
    super(repo);
  }

  add(layer: Layer): this {
    if (isWithin(layer.root, this.repo.path)) this.#addDirectory(layer, "", []);
    else this.#others.push(layer);
    return this;
  }

  /** rcm follows links to directories. `above` holds the real directories that lead to this one. */
  #addDirectory(layer: Layer, relative: string, above: readonly Path[]): void {
    const source = joinPath(layer.root, relative);
    const target = relative === "" ? layer.place.destination : layer.targetOf(relative);
    try {
      const real = this.#enter(source, above);
      for (const name of listNames(source).sort()) {
        const child = relative === "" ? name : `${relative}/${name}`;
        if (isNeverManaged(name) || layer.skips(child) || layer.excludes(child)) continue;
        this.#addChild(layer, child, [...above, real]);
      }
    } catch (error) {
      if (error instanceof DotError && /^bad-(?:pattern|config)$/.test(error.code)) throw error;
      this.unknown.push({ path: target, problem: toProblem(error, source) });
    }
  }

  #addChild(layer: Layer, relative: string, above: readonly Path[]): void {
    const [source, target] = [joinPath(layer.root, relative), layer.targetOf(relative)];
    const stats = stat(source);
    if (!stats) {
      // rcm skips a dangling link, but one into an empty submodule is only waiting for its file.
      const end = lstat(source)?.isSymbolicLink() && toPath(readLink(source), parentOf(source));
      const problem = end && this.hiddenBy(end);
      if (problem) this.unknown.push({ path: target, problem });
    } else if (stats.isDirectory() && !layer.takesWhole(relative)) {
      this.#addDirectory(layer, relative, above);
    } else if (!stats.isDirectory() && !stats.isFile()) {
      this.warnings.push(`skipped ${source}: it is a socket, FIFO or device`);
    } else if (this.#claim(target)) {
      if (lstat(source)?.isDirectory()) this.#addWhole(layer, relative);
      else this.entries.push(entryOf(this.repo, layer, relative));
    }
  }

  #addWhole(layer: Layer, whole: string): void {
    const link = linkOf(this.repo, layer, whole);
    if (link) this.entries.push(link);
    const targetOf = (file: string): Path => joinPath(layer.targetOf(whole), file);
    for (const file of this.filesIn(joinPath(layer.root, whole), targetOf))
      this.entries.push(entryOf(this.repo, layer, `${whole}/${file}`, whole));
  }

  #claim(target: Path): boolean {
    if (this.#taken.has(target) || this.#others.some((it) => holds(it, target))) return false;
    this.#taken.add(target);
    return true;
  }

  /** The real place of a directory. Throws if its files cannot be known, or may not be read. */
  #enter(source: Path, above: readonly Path[]): Path {
    const real = realPath(source);
    const problem = this.hiddenBy(real);
    if (problem) throw DotError.from(problem);
    if (above.includes(real)) {
      throw new DotError("bad-repo", `${source} is a link to a directory above it`, "remove it");
    }
    if (!this.repo.trusted && !isWithin(real, this.repo.path)) {
      throw untrusted(this.repo, `following ${source} out of the repo`);
    }
    if (lstat(source)?.isSymbolicLink()) this.followed.push(source);
    return real;
  }
}

/** Whether rcm deploys a source of this layer to the target. */
export function holds(layer: Layer, target: Path): boolean {
  const relative = layer.relativeOf(target);
  if (relative === undefined) return false;
  const source = joinPath(layer.root, relative);
  if (!stat(source) || (isDirectory(source) && !layer.takesWhole(relative))) return false;
  return !layer.stepsTo(relative).some((step) => layer.skips(step) || layer.excludes(step));
}
