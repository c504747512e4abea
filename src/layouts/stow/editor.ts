import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import {
  ancestorsOf,
  isWithin,
  joinPath,
  type Path,
  rebase,
  relativePath,
} from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { lstat, realLocation } from "../../system/read.js";
import { encodeText } from "../../text/encoding.js";
import { cannotHold, relativeTarget, requirePlain } from "../errors.js";
import { parsePattern, withRule } from "../gitignore.js";
import type { IgnoreRule, RepoEditor, TrackOptions } from "../repo-editor.js";
import { LOCAL_IGNORE, WHOLE_REPO } from "./detect.js";
import { secretNote } from "./ignore-list.js";
import { ALSO_STOWED, Package } from "./package.js";
import { globRegex, quoteRegex } from "./perl-regex.js";
import { ownDirectoriesOf, programOf } from "./placement.js";
import type { StowOptions } from "./stowrc.js";

/**
 * Edits a stow repo. A file's place in a package is its only setting, so the only config that it
 * writes is the ignore list.
 */
export class StowEditor implements RepoEditor {
  readonly #entries: ReadonlyMap<Path, Entry>;
  readonly #packages: Package[];
  /** The package for new files at or below a target. */
  readonly #owners = new Map<Path, Package>();
  readonly #edited = new Set<Package>();

  constructor(
    private readonly repo: Repo,
    private readonly options: StowOptions,
    packages: readonly Package[],
    entries: readonly Entry[],
  ) {
    // The packages are copied, because the editor changes their ignore lists.
    this.#packages = packages.map(({ name }) => new Package(name, options));
    this.#entries = new Map(entries.map((entry) => [entry.target, entry]));
    for (const entry of entries) this.#claim(entry.target, this.#packageOf(entry));
  }

  track(target: Path, options: TrackOptions): void {
    requirePlain(this.repo, this.repo.method ?? "symlink", options);
    if (options.linkDirectory) throw cannotHold(this.repo, "a directory that must be one link");
    const path = this.#spelled(target);
    const line = (pkg: Package): string => lineFor(pkg, path);
    const former = this.#packages.find((pkg) => ignoreLines(pkg).includes(line(pkg)));
    if (former) {
      this.#owners.set(target, former);
      this.#setLines(
        former,
        ignoreLines(former).filter((other) => other !== line(former)),
      );
    }
    if (!this.#entries.has(target) && !options.directory) this.#requireVisible(target);
  }

  entryFor(target: Path): Entry {
    const known = this.#entries.get(target);
    if (known) return known;
    const entry = this.#ownerOf(target).entryOf(this.#spelled(target), this.repo);
    // A directory that stow has linked as a whole already deploys the file, and can stay linked.
    const fold = ancestorsOf(target).find((path) => lstat(path)?.isSymbolicLink());
    return realLocation(target) === entry.source ? { ...entry, linkedDirectory: fold } : entry;
  }

  setIgnored(rule: IgnoreRule, isIgnored: boolean): void {
    for (const pkg of this.#packagesForRule(rule, isIgnored)) {
      const line =
        rule.type === "path" ? this.#lineFor(pkg, rule.path) : this.#lineForPattern(rule.pattern);
      const lines = withRule(ignoreLines(pkg), line, isIgnored);
      if (lines.length !== ignoreLines(pkg).length) this.#setLines(pkg, lines);
    }
  }

  ignores(target: Path): boolean {
    const path = this.#spelled(target);
    const packages = [this.#ownerOf(target), ...this.#edited];
    return [path, ...ancestorsOf(path)].some((relative) =>
      packages.some((pkg) => pkg.ignores(relative)),
    );
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    if (keep) this.setIgnored({ type: "path", path: target }, true);
  }

  rename(from: Path, to: Path): void {
    for (const entry of this.#entries.values()) {
      if (!isWithin(entry.target, from)) continue;
      const moved = rebase(entry.target, from, to);
      this.#owners.set(moved, this.#packageOf(entry));
      this.#requireVisible(moved);
    }
  }

  /** Stow stores no permissions: a link shows those of its source. */
  setMode(): boolean {
    return false;
  }

  allowSecret(target: Path): void {
    const entry = this.entryFor(target);
    const pkg = this.#packageOf(entry);
    const note = secretNote(relativePath(entry.source ?? target, pkg.directory));
    if (!ignoreLines(pkg).includes(note)) this.#setLines(pkg, [...ignoreLines(pkg), note]);
  }

  edits(): SourceEdit[] {
    return [...this.#edited].map((pkg) => ({
      path: pkg.sourceOf(LOCAL_IGNORE),
      bytes: encodeText(pkg.list.text, pkg.list.format),
    }));
  }

  /** A target as a package spells it: with `dot-` where the repo does that. */
  #spelled(target: Path): string {
    const relative = relativeTarget(this.repo, target, this.options.target);
    if (/(?:^|\/)dot-[^.]/.test(relative) && this.options.dotfiles) {
      throw cannotHold(this.repo, `${target}, whose "dot-" would become a dot`);
    }
    return this.options.dotfiles ? relative.replace(/(?<=^|\/)\.(?=[^.])/g, "dot-") : relative;
  }

  #lineFor(pkg: Package, target: Path): string {
    // A package stowed with --dotfiles may still spell a name with its dot.
    const literal = relativeTarget(this.repo, target, this.options.target);
    return lineFor(pkg, lstat(pkg.sourceOf(literal)) ? literal : this.#spelled(target));
  }

  #lineForPattern(pattern: string): string {
    const { isNegated, isAnchored, glob } = parsePattern(pattern);
    if (isNegated) throw cannotHold(this.repo, "an exception to a pattern");
    const regex = globRegex(glob);
    const spelled = this.options.dotfiles ? regex.replace(/(?<=^|\/)\\\./g, "(?:\\.|dot-)") : regex;
    return isAnchored ? `^/${spelled}$` : spelled;
  }

  /** Each package has a list of its own, so a pattern goes into all, and a rule is taken out of all. */
  #packagesForRule(rule: IgnoreRule, isIgnored: boolean): Package[] {
    const existing = this.#packages.filter(({ directory }) => lstat(directory));
    if (!isIgnored || rule.type === "pattern") return existing;
    const holders = this.#packagesAt(rule.path);
    return holders.length > 0 ? holders : existing.slice(0, 1);
  }

  /** The packages that have files at or below a target; else the one that has its neighbours. */
  #packagesAt(target: Path): Package[] {
    const held = [...this.#entries.values()].filter((entry) => isWithin(entry.target, target));
    if (held.length > 0) return [...new Set(held.map((entry) => this.#packageOf(entry)))];
    return [this.#ownerOf(target)].filter(({ directory }) => lstat(directory));
  }

  #packageOf({ target, source }: Entry): Package {
    return (
      this.#packages.find((pkg) => source && isWithin(source, pkg.directory)) ??
      this.#ownerOf(target)
    );
  }

  #claim(target: Path, pkg: Package): void {
    for (const directory of this.#directoriesOf(target)) this.#owners.set(directory, pkg);
  }

  #directoriesOf(target: Path): Path[] {
    const root = this.options.target;
    return ownDirectoriesOf(relativePath(target, root)).map((path) => joinPath(root, path));
  }

  /**
   * The package for a new file: that of its nearest neighbours, else the one named after its
   * program.
   */
  #ownerOf(target: Path): Package {
    const near = [target, ...this.#directoriesOf(target)].find((path) => this.#owners.has(path));
    const program = programOf(relativeTarget(this.repo, target, this.options.target));
    return this.#owners.get(near ?? target) ?? this.#packageFor(program);
  }

  #packageFor(program: string): Package {
    const fits = ({ name }: Package): boolean => name === WHOLE_REPO || program.startsWith(name);
    const named = this.#packages.find(({ name }) => name === program) ?? this.#packages.find(fits);
    if (named) return named;
    const [first] = this.#packages;
    if (first && !this.#takesNewPackages()) return first;
    // dot cannot add a file to a package that this host does not use, because all of its other
    // files would be deployed too.
    const isTaken = lstat(joinPath(this.options.directory, program)) !== undefined;
    const created = new Package(isTaken ? `${program}-extra` : program, this.options);
    this.#packages.push(created);
    return created;
  }

  #takesNewPackages(): boolean {
    const { packages, method } = this.repo;
    return (
      packages === null || (packages.includes(ALSO_STOWED) && (method ?? "symlink") === "symlink")
    );
  }

  #requireVisible(target: Path): void {
    if (!this.ignores(target)) return;
    const pkg = this.#ownerOf(target);
    throw new DotError(
      "ignored",
      `stow would ignore ${target} in the package ${pkg.name}`,
      `give the package a ${LOCAL_IGNORE} that does not match it, and check --ignore in .stowrc`,
    );
  }

  /** A package's own list replaces the one in force, so a new one starts as a copy of that. */
  #setLines(pkg: Package, lines: readonly string[]): void {
    pkg.ignoreBy({ ...pkg.list, text: `${lines.join("\n")}\n` });
    this.#edited.add(pkg);
  }
}

function ignoreLines({ list }: Package): string[] {
  return list.text.replace(/\n$/, "").split("\n");
}

function lineFor(pkg: Package, relative: string): string {
  return `^/${quoteRegex(pkg.spellingForIgnore(relative))}$`;
}
