import {
  isWithin,
  joinPath,
  nameOf,
  type Path,
  parentOf,
  rebase,
  withSuffix,
} from "../../model/paths.js";
import { listNames, stat } from "../../system/read.js";
import { walk } from "../../system/walk.js";
import { cannotHold, relativeTarget } from "../errors.js";
import type { SourceMove } from "../repo-editor.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { filesByTarget } from "./entries.js";
import {
  type Attributes,
  type FileName,
  formatDirectoryName,
  formatFileName,
  parseFileName,
  withMode,
} from "./names.js";
import type { SourceFile, SourceFolder } from "./tree.js";

/** Where each target's source is, or will be after the edits so far. */
export class SourceNames {
  readonly files: Map<Path, SourceFile>;
  readonly folders: Map<Path, SourceFolder>;
  /** The new place of each source or source directory that is on disk, by its present one. */
  readonly #moved = new Map<Path, Path>();
  readonly #original: ReadonlySet<Path>;

  constructor(private readonly chezmoi: ChezmoiRepo) {
    this.files = filesByTarget(chezmoi);
    this.folders = new Map(chezmoi.tree.folders.map((it) => [it.target, it]));
    this.#original = new Set(
      [...this.files.values(), ...chezmoi.tree.folders].map((it) => it.source),
    );
  }

  /** The directory for a target, with any above it. A new one is as private as it is on disk. */
  folder(target: Path): SourceFolder {
    const { repo, root, destination, umask } = this.chezmoi;
    if (target === destination) return { name: "", attributes: new Set(), source: root, target };
    relativeTarget(repo, target, destination);
    const known = this.folders.get(target);
    if (known) return known;
    const mode = stat(target)?.mode;
    const attributes =
      mode === undefined ? new Set<never>() : withMode(new Set(), mode & 0o777, true, umask);
    const folder = this.#placeFolder(target, attributes);
    this.folders.set(target, folder);
    return folder;
  }

  /** The source that a target would have with this name. It is not noted. */
  place(target: Path, { type, attributes }: Omit<FileName, "name">): SourceFile {
    const named = { type, attributes, name: nameOf(target) };
    const source = joinPath(
      this.#parent(target),
      formatFileName(named, this.chezmoi.encryption.suffix),
    );
    return { ...named, source, target };
  }

  /** Gives a directory another target or other attributes. All that its source holds goes along. */
  moveFolder(old: SourceFolder, target: Path, attributes: Attributes): void {
    const folder = { ...old, ...this.#placeFolder(target, attributes) };
    if (folder.source === old.source) return;
    this.#noteMove(old.source, folder.source);
    const follow = <T extends SourceFile | SourceFolder>(all: Map<Path, T>): void => {
      for (const item of [...all.values()].filter((it) => isWithin(it.source, old.source))) {
        const moved = rebase(item.target, old.target, target);
        all.delete(item.target);
        all.set(moved, {
          ...item,
          target: moved,
          source: rebase(item.source, old.source, folder.source),
        });
      }
    };
    follow(this.files);
    follow(this.folders);
    this.folders.set(target, folder);
  }

  moveFile(old: SourceFile, target: Path): void {
    const moved = this.#renamed(old, target, old);
    this.#noteMove(old.source, moved.source);
    this.files.delete(old.target);
    this.files.set(target, moved);
  }

  /** The same source with other settings. A name that says them already stays as it is spelled. */
  rename(file: SourceFile, settings: Omit<FileName, "name">): SourceFile {
    const { suffix } = this.chezmoi.encryption;
    const spelled = (named: Omit<FileName, "name">): string =>
      formatFileName({ ...named, name: file.name }, suffix);
    const isSame = spelled(parseFileName(nameOf(file.source), suffix)) === spelled(settings);
    return isSame ? { ...file, ...settings } : this.#renamed(file, file.target, settings);
  }

  /** Where a source is on disk now. */
  presentPlace(source: Path): Path {
    const [from, to] =
      [...this.#moved]
        .filter(([, it]) => isWithin(source, it))
        .sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
    return from && to ? rebase(source, to, from) : source;
  }

  /** Each file and each empty directory that is to move. */
  moves(): SourceMove[] {
    const deepestFirst = [...this.#moved].sort(([a], [b]) => b.length - a.length);
    const moves = new Map<Path, Path>();
    for (const [from, to] of deepestFirst) {
      for (const relative of endsOf(from)) {
        const path = joinPath(from, relative);
        if (!moves.has(path)) moves.set(path, joinPath(to, relative));
      }
    }
    return [...moves].map(([from, to]) => ({ from, to })).filter(({ from, to }) => from !== to);
  }

  /** A `modify_` source keeps the extension that names its interpreter. */
  #renamed(old: SourceFile, target: Path, settings: Omit<FileName, "name">): SourceFile {
    const extension = old.name.slice(nameOf(old.target).length);
    return { ...old, ...this.place(withSuffix(target, extension), settings), target };
  }

  #noteMove(from: Path, to: Path): void {
    const present = this.presentPlace(from);
    for (const [it, place] of this.#moved)
      if (isWithin(place, from)) this.#moved.set(it, rebase(place, from, to));
    if (this.#original.has(present)) this.#moved.set(present, to);
  }

  #placeFolder(target: Path, attributes: Attributes): SourceFolder {
    const named = { attributes, name: nameOf(target) };
    return { ...named, source: joinPath(this.#parent(target), formatDirectoryName(named)), target };
  }

  #parent(target: Path): Path {
    const { repo, destination } = this.chezmoi;
    relativeTarget(repo, target, destination);
    const parent = this.folder(parentOf(target) ?? destination);
    if (parent.isLiteral) throw cannotHold(repo, `${target}, which is in an external_ directory`);
    return parent.source;
  }
}

/** The files and empty directories at and below a source, relative to it. */
function endsOf(source: Path): string[] {
  if (!stat(source)?.isDirectory()) return [""];
  const { files, directories } = walk(source, () => false);
  return [
    ...files,
    ...["", ...directories].filter((it) => listNames(joinPath(source, it)).length === 0),
  ];
}
