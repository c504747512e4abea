import type { Entry } from "../model/entry.js";
import type { Problem } from "../model/errors.js";
import { isWithin, joinPath, type Path, relativePath } from "../model/paths.js";
import type { Method, Repo } from "../model/repo.js";
import { isNeverManaged, walk } from "../system/walk.js";
import type { RepoContents, UnknownArea } from "./layout.js";
import { type EmptySubmodule, emptySubmodules } from "./submodules.js";

/** Collects the entries of a layout that has no profiles, while the layout walks a repo. */
export class EntryCollector {
  readonly entries: Entry[] = [];
  readonly unknown: UnknownArea[] = [];
  readonly warnings: string[] = [];
  readonly #submodules: readonly EmptySubmodule[];

  constructor(repo: Repo) {
    this.#submodules = emptySubmodules(repo.path);
  }

  /**
   * The files below `source`, relative to it. If a directory cannot be read, its target becomes
   * unknown.
   */
  filesIn(
    source: Path,
    targetOf: (relative: string) => Path,
    excludes: (relative: string) => boolean = () => false,
  ): string[] {
    const tree = walk(source, (relative, name) => isNeverManaged(name) || excludes(relative));
    const empty = this.#submodules
      .filter((submodule) => isWithin(submodule.source, source))
      .map(({ source: path, problem }) => ({ relative: relativePath(path, source), problem }))
      .filter(({ relative }) => relative === "" || tree.directories.includes(relative));
    for (const { relative, problem } of [...tree.unreadable, ...empty]) {
      this.unknown.push({ path: targetOf(relative), problem });
    }
    for (const { relative, reason } of tree.skipped) {
      this.warnings.push(`skipped ${joinPath(source, relative)}: ${reason}`);
    }
    return tree.files;
  }

  /** Why the files at `source` cannot be seen, if it lies in a submodule that is empty. */
  hiddenBy(source: Path): Problem | undefined {
    return this.#submodules.find((submodule) => isWithin(source, submodule.source))?.problem;
  }

  /** The start of a `LayoutResult`. */
  collected(): Pick<RepoContents, "entries" | "unknown" | "warnings"> {
    const { entries, unknown, warnings } = this;
    return { entries, unknown, warnings };
  }
}

export function fileEntry(repo: Repo, target: Path, source: Path, method: Method): Entry {
  return { target, repo: repo.name, source, origin: { type: "file" }, method };
}

/** A copy of the entry that says that its wanted content is unknown, and why. */
export function unknownEntry(entry: Entry, problem: Problem): Entry {
  return { ...entry, origin: { type: "unknown", problem }, method: "copy" };
}

/** Every file below some directories of a repo. */
export function sourcesIn(directories: readonly Path[]): Path[] {
  return directories.flatMap((root) => walk(root).files.map((file) => joinPath(root, file)));
}
