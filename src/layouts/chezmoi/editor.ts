import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import {
  isWithin,
  joinPath,
  type Path,
  parentOf,
  rebase,
  relativePath,
} from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { lstat } from "../../system/read.js";
import { cannotHold, relativeTarget } from "../errors.js";
import type {
  IgnoreRule,
  RepoEditor,
  SourceMove,
  StoredContent,
  TrackOptions,
} from "../repo-editor.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { entryOf, methodOf } from "./entries.js";
import { IgnoreFile } from "./ignore-file.js";
import { type FileName, withAttributes, withMode } from "./names.js";
import { SourceNames } from "./source-names.js";
import type { SourceFile } from "./tree.js";

/** git stores no empty directory, so chezmoi puts this file into one. */
const KEEP = ".keep";

/** Writes what `chezmoi add`, `chattr` and `forget` would: the settings go into the sources' names. */
export class ChezmoiEditor implements RepoEditor {
  readonly #names: SourceNames;
  readonly #ignoreFile: IgnoreFile;
  readonly #tracked: { readonly path: Path; readonly options: TrackOptions }[] = [];
  readonly #written = new Map<Path, Buffer | null>();

  constructor(private readonly chezmoi: ChezmoiRepo) {
    this.#names = new SourceNames(chezmoi);
    this.#ignoreFile = new IgnoreFile(chezmoi);
  }

  track(target: Path, options: TrackOptions): void {
    const { repo, destination, notes } = this.chezmoi;
    relativeTarget(repo, target, destination);
    this.#requireStorable(target, options);
    notes.drop(target, "untracked");
    this.#tracked.unshift({ path: target, options });
    if (!options.directory) return;
    const folder = this.#names.folder(target);
    if (options.exact)
      this.#names.moveFolder(folder, target, withAttributes(folder.attributes, { exact: true }));
    else if (!folder.attributes.has("exact")) notes.add("tracked", target);
    for (const pattern of options.ignore ?? [])
      this.#ignoreFile.set({ type: "pattern", pattern }, true, target);
  }

  /** A source that exists keeps its name here. `entryToStore` gives the new one. */
  entryFor(target: Path): Entry {
    return entryOf(this.chezmoi, this.#asTracked(target));
  }

  entryToStore(entry: Entry, content: StoredContent): Entry {
    const file = this.#asTracked(entry.target);
    const isNamed = file.type !== "modify" || content.kind === "file";
    if (file.isLiteral || file.linkedTo || !isNamed) return entry;
    const changesKind = (file.type === "symlink") !== (content.kind === "symlink");
    if (
      changesKind &&
      file.attributes.has("template") &&
      lstat(this.#names.presentPlace(file.source))
    )
      throw otherKind(file);
    const stored = this.#names.rename(file, settingsFor(file, content, this.chezmoi.umask));
    const renamed = entryOf(this.chezmoi, stored);
    return changesKind ? renamed : { ...renamed, origin: entry.origin };
  }

  setIgnored(rule: IgnoreRule, isIgnored: boolean): void {
    if (rule.type === "path") this.chezmoi.notes.drop(rule.path, "untracked");
    this.#ignoreFile.set(rule, isIgnored);
  }

  ignores(target: Path): boolean {
    return this.#ignoreFile.ignores(target);
  }

  /** In an `exact_` directory chezmoi would delete a file that is only forgotten. */
  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    const { notes } = this.chezmoi;
    const { files, folders } = this.#names;
    for (const file of files.values()) {
      if (isWithin(file.target, target) && file.type !== "remove")
        this.#written.set(file.source, null);
    }
    for (const folder of folders.values()) {
      const marker = joinPath(folder.source, KEEP);
      if (isWithin(folder.target, target) && lstat(marker)) this.#written.set(marker, null);
    }
    notes.drop(target);
    const parent = folders.get(parentOf(target) ?? target);
    if (keep && parent?.attributes.has("exact"))
      this.#ignoreFile.set({ type: "path", path: target }, true);
    else if (keep) notes.add("untracked", target);
  }

  /** A file that a link in the repo leads to is not that link's to remove. */
  stillUses(source: Path): boolean {
    return this.chezmoi.tree.files.some(({ linkedTo }) => linkedTo === source);
  }

  rename(from: Path, to: Path): void {
    const { repo, notes, tree } = this.chezmoi;
    const moving = [...this.#names.files.keys()].filter((path) => isWithin(path, from));
    const hidden = [to, ...moving.map((path) => rebase(path, from, to))].find((it) =>
      this.ignores(it),
    );
    if (hidden) throw cannotHold(repo, `${hidden}, which its .chezmoiignore leaves out`);
    const [file, folder] = [this.#names.files.get(from), this.#names.folders.get(from)];
    if (tree.folders.some((it) => it.target === from && it.source !== folder?.source))
      throw cannotHold(repo, `a new name for ${from}, which has several source directories`);
    if (file) this.#names.moveFile(file, to);
    else if (folder) this.#names.moveFolder(folder, to, folder.attributes);
    notes.drop(to, "untracked");
    notes.rename(from, to);
  }

  /** A file's mode goes into its name when it is stored. */
  setMode(target: Path, mode: number | null): boolean {
    const folder = this.#names.folders.get(target);
    if (!folder || mode === null) return true;
    const attributes = withMode(folder.attributes, mode, true, this.chezmoi.umask);
    this.#names.moveFolder(folder, target, attributes);
    return true;
  }

  addDirectory(target: Path): void {
    this.#written.set(joinPath(this.#names.folder(target).source, KEEP), Buffer.alloc(0));
  }

  allowSecret(target: Path): void {
    this.chezmoi.notes.add("allow-secret", target);
  }

  edits(): SourceEdit[] {
    const own = [...this.#written].map(([path, bytes]) => ({ path, bytes }));
    return [...own, ...this.#ignoreFile.edits(), ...this.chezmoi.notes.edits()];
  }

  moves(): SourceMove[] {
    return this.#names.moves();
  }

  /** The target's source, with the settings that `track` has asked for. */
  #asTracked(target: Path): SourceFile {
    const { template, encrypt, createOnly } =
      this.#tracked.find(({ path }) => isWithin(target, path))?.options ?? {};
    const known = this.#names.files.get(target);
    if (known?.type === "remove") {
      const hint = "delete that file first";
      throw new DotError("conflict", `${known.source} says that ${target} must not exist`, hint);
    }
    const relative = relativePath(target, this.chezmoi.destination);
    const removing = this.chezmoi.tree.remove.filter(({ matches }) => matches(relative));
    if (!known && removing.length > 0 && !removing.some(({ isException }) => isException)) {
      throw new DotError(
        "conflict",
        `.chezmoiremove says that ${target} must not exist`,
        "take its pattern out first",
      );
    }
    const file = known ?? this.#names.place(target, { type: "file", attributes: new Set() });
    const isFile = file.type === "file" || file.type === "create";
    if (!isFile || !(template || encrypt || createOnly)) return file;
    if (file.isLiteral || file.linkedTo)
      throw cannotHold(this.chezmoi.repo, `new settings for ${file.source}`);
    const changes = { template: template || undefined, encrypted: encrypt || undefined };
    return {
      ...file,
      type: createOnly ? "create" : file.type,
      attributes: withAttributes(file.attributes, changes),
    };
  }

  #requireStorable(target: Path, { method, linkDirectory, profile }: TrackOptions): void {
    const { repo } = this.chezmoi;
    if (profile !== undefined) throw cannotHold(repo, "a file for one profile");
    if (linkDirectory) throw cannotHold(repo, "a linked directory");
    const usual = methodOf(this.chezmoi, { type: "file", attributes: new Set() });
    if ((method ?? usual) !== usual)
      throw cannotHold(repo, `${target} as a ${method} while its method is ${usual}`);
  }
}

/** What a source's name must say for it to give this content. */
function settingsFor(
  { type, attributes }: SourceFile,
  content: StoredContent,
  umask: number,
): Omit<FileName, "name"> {
  if (content.kind === "symlink")
    return { type: "symlink", attributes: new Set(attributes.has("template") ? ["template"] : []) };
  return {
    type: type === "symlink" ? "file" : type,
    attributes: withAttributes(withMode(attributes, content.mode, false, umask), {
      empty: content.isBlank || undefined,
    }),
  };
}

function otherKind({ source, target }: SourceFile): DotError {
  return new DotError(
    "generated",
    `${target}: it is no longer of the kind that the template ${source} gives`,
    `put it back with \`dot apply --force ${shellPath(target)}\`, or \`dot untrack\` it and track it anew`,
  );
}
