import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import {
  ancestorsOf,
  isWithin,
  joinPath,
  nameOf,
  type Path,
  parentOf,
  rebase,
  relativePath,
} from "../../model/paths.js";
import type { Method, Repo } from "../../model/repo.js";
import { lstat } from "../../system/read.js";
import { encodeText } from "../../text/encoding.js";
import { escapeFnmatch } from "../../text/fnmatch.js";
import { namesIn } from "../detect.js";
import { fileEntry } from "../entry-collector.js";
import { cannotHold, relativeTarget, requirePlain } from "../errors.js";
import { parsePattern } from "../gitignore.js";
import type { IgnoreRule, RepoEditor, TrackOptions } from "../repo-editor.js";
import { type List, withItem, withoutItem } from "./rc.js";
import { type RcFile, type RcFiles, RcSettings } from "./settings.js";

export class DotfilesrcEditor implements RepoEditor {
  readonly #method: Method;
  readonly #entries: Map<Path, Entry>;
  readonly #packages: Map<Path, Path>;
  #files: RcFiles;
  #settings: RcSettings;

  constructor(
    private readonly repo: Repo,
    private readonly original: RcFiles,
    entries: readonly Entry[],
    packages: ReadonlyMap<Path, Path>,
  ) {
    this.#method = repo.method ?? "symlink";
    this.#entries = new Map(entries.map((entry) => [entry.target, entry]));
    this.#packages = new Map(packages);
    this.#files = original;
    this.#settings = new RcSettings(repo, original);
  }

  track(target: Path, options: TrackOptions): void {
    requirePlain(this.repo, this.#method, options);
    const linksEachFile =
      options.directory && options.method === "symlink" && !options.linkDirectory;
    if (linksEachFile) this.#split(target);
    else this.#admit(target, options.directory);
  }

  setIgnored(rule: IgnoreRule, isIgnored: boolean): void {
    const name =
      rule.type === "path" ? this.#patternFor(rule.path) : this.#namePattern(rule.pattern);
    if (!isIgnored)
      this.#rewrite((text, path) => withoutItem(text, path, "ignore", (key) => key === name));
    else if (!this.#settings.patterns.includes(name)) this.#append("ignore", name);
  }

  ignores(target: Path): boolean {
    return this.#settings.ignoresTarget(target, this.#packages.keys());
  }

  entryFor(target: Path): Entry {
    const known = this.#entries.get(target);
    if (known) return known;
    const linkedDirectory = this.linkedDirectoryEntry(target)?.target;
    return {
      ...fileEntry(this.repo, target, this.#sourceOf(target), this.#method),
      linkedDirectory,
    };
  }

  linkedDirectoryEntry(target: Path): Entry | undefined {
    return [target, ...ancestorsOf(target)]
      .map((path) => this.#entries.get(path))
      .find((entry) => entry?.origin.type === "directory");
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    const isGone = (key: string): boolean => isWithin(this.#settings.externalTarget(key), target);
    this.#rewrite((text, path) => withoutItem(text, path, "externals", isGone));
    if (!keep || this.#entries.get(target)?.origin.type === "link") return;
    if (!this.#hasNamesake(target))
      this.#append("ignore", escapeFnmatch(nameOf(this.#sourceOf(target))));
  }

  rename(from: Path, to: Path): void {
    const moved = [...this.#entries.values()].filter(({ target }) => isWithin(target, from));
    if (moved.some(({ origin }) => origin.type === "link")) {
      throw new DotError(
        "unsupported",
        `${from} is or holds an external`,
        "rename it in .dotfilesrc: `dot edit`",
      );
    }
    const entry = this.#entries.get(from);
    this.#admit(to, entry === undefined || entry.origin.type === "directory");
    for (const { target } of moved) this.#entries.delete(target);
  }

  /** jbernard/dotfiles stores no permissions: a link shows those of its source. */
  setMode(): boolean {
    return false;
  }

  allowSecret(target: Path): void {
    this.#append("allow_secret", relativePath(this.#sourceOf(target), this.repo.path));
  }

  edits(): SourceEdit[] {
    return this.#files
      .filter(({ text }, index) => text !== this.original[index]?.text)
      .map(({ path, text, format }) => ({ path, bytes: encodeText(text, format) }));
  }

  /**
   * Changes the repo's settings so that they deploy a target. Its parents become packages where
   * needed.
   */
  #admit(target: Path, isDirectory: boolean): void {
    const relative = relativeTarget(this.repo, target, this.repo.target);
    if (!/^\.[^./](?:[^/]*[^./])?(?:\/|$)/.test(relative)) {
      throw cannotHold(
        this.repo,
        `${target}, whose name in ${this.repo.target} has no leading dot`,
      );
    }
    if (this.#entries.has(target) || this.linkedDirectoryEntry(target)) return;
    const parents = ancestorsOf(target).filter((path) => isWithin(path, this.repo.target));
    for (const parent of parents.reverse()) this.#makePackage(parent);
    const source = this.#visibleSource(target);
    if (!isDirectory || this.#method !== "symlink") return;
    if (this.#settings.isPackage(relativePath(source, this.repo.path))) {
      this.#makePackage(target);
      for (const child of this.#directoriesIn(target)) this.#admit(child, true);
    } else if (!lstat(source)) {
      const entry = fileEntry(this.repo, target, source, this.#method);
      this.#entries.set(target, { ...entry, origin: { type: "directory" } });
    }
  }

  /**
   * Makes each directory of a tree a package, because only a package's children are linked one by
   * one.
   */
  #split(directory: Path): void {
    const linkedDirectory = this.linkedDirectoryEntry(directory)?.target ?? directory;
    if (linkedDirectory !== directory)
      throw cannotHold(this.repo, `single links within the linked ${linkedDirectory}`);
    this.#admit(directory, false);
    this.#makePackage(directory);
    for (const [target, entry] of this.#entries) {
      const isBroughtAlong = target === directory || entry.linkedDirectory === directory;
      if (isBroughtAlong) this.#entries.delete(target);
    }
    for (const child of this.#directoriesIn(directory)) this.#split(child);
  }

  /** A pattern applies at the top and in every package, so it must not match another file of the same name. */
  #hasNamesake(target: Path): boolean {
    const name = nameOf(this.#sourceOf(target));
    return [...this.#packages].some(
      ([into, directory]) => into !== parentOf(target) && lstat(joinPath(directory, name)),
    );
  }

  #patternFor(target: Path): string {
    if (this.#packages.has(parentOf(target) ?? target) && !this.#hasNamesake(target)) {
      return escapeFnmatch(nameOf(this.#sourceOf(target)));
    }
    throw cannotHold(
      this.repo,
      `a rule for ${target} alone, as it ignores only by name, at its top and in its packages`,
    );
  }

  #namePattern(pattern: string): string {
    const { isNegated, glob } = parsePattern(pattern);
    if (isNegated || glob.includes("/"))
      throw cannotHold(this.repo, `the pattern ${pattern}, as it ignores only by name`);
    return this.#settings.sourceName(glob, glob.startsWith("."));
  }

  #makePackage(directory: Path): void {
    if (this.#packages.has(directory)) return;
    const source = this.#visibleSource(directory);
    const relative = relativePath(source, this.repo.path);
    if (!this.#settings.isPackage(relative)) this.#append("packages", relative);
    this.#packages.set(directory, source);
  }

  #directoriesIn(directory: Path): Path[] {
    return namesIn(directory)
      .map((name) => joinPath(directory, name))
      .filter((child) => lstat(child)?.isDirectory() && !this.ignores(child));
  }

  /**
   * The source for a target. Throws if a pattern ignores it, but removes a pattern that `untrack`
   * wrote.
   */
  #visibleSource(target: Path): Path {
    const source = this.#sourceOf(target);
    const name = nameOf(source);
    if (!lstat(source)) {
      this.#rewrite((text, path) =>
        withoutItem(text, path, "ignore", (key) => key === escapeFnmatch(name)),
      );
    }
    if (!this.#settings.ignores(name)) return source;
    throw new DotError(
      "ignored",
      `${target} would be kept as "${name}", which .dotfilesrc ignores`,
      "take that pattern out of `ignore`: `dot edit`",
    );
  }

  #sourceOf(target: Path): Path {
    const known = this.#entries.get(target)?.source ?? this.#packages.get(target);
    if (known) return known;
    const parent = parentOf(target) ?? this.repo.target;
    if (!this.#packages.has(parent)) return rebase(target, parent, this.#sourceOf(parent));
    const name = this.#settings.sourceName(nameOf(target), parent === this.repo.target);
    return joinPath(this.#sourceOf(parent), name);
  }

  /** New settings go into the repo's file, so that every host has them. */
  #append(list: List, name: string): void {
    const own = this.#files[1].path;
    this.#rewrite((text, path) => (path === own ? withItem(text, path, list, name) : text));
  }

  #rewrite(change: (text: string, path: Path) => string): void {
    const [user, own] = this.#files;
    const changed = (file: RcFile): RcFile => ({ ...file, text: change(file.text, file.path) });
    this.#files = [changed(user), changed(own)];
    this.#settings = new RcSettings(this.repo, this.#files);
  }
}
