import { isDeepStrictEqual } from "node:util";
import type { Mapping } from "../../content/yaml.js";
import { isDirectory, lstat, realPath } from "../../disk/read.js";
import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isWithin, joinPath, type Path, rebase, relativePath } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { sourcesIn } from "../gathering.js";
import type { RepoEditor, TrackOptions } from "../layout.js";
import { cannotHold } from "../refusals.js";
import type { Dotfile, Setup } from "./dotfile.js";
import { keysToInherit, keysToTrack } from "./new-keys.js";
import { type Ignores, pathOf } from "./patterns.js";
import { draftEntry, exactMode, inWorkdir, linkAbove } from "./placement.js";
import { Roster } from "./roster.js";
import { ignoredTargets } from "./rules.js";
import { installCall } from "./transform.js";
import { writeUntracked } from "./untracked.js";

/** With these, dotdrop too leaves a file alone that was let go of in one of its directories. */
const LET_GO = ["cmpignore", "upignore"] as const;

/** The way back into a dotdrop repo. It writes only what `dotdrop import` might have written. */
export class DotdropEditor implements RepoEditor {
  readonly #roster: Roster;
  readonly #original: ReadonlyMap<string, Dotfile>;
  readonly #entries: ReadonlyMap<Path, Entry>;
  /** Directories that are about to be, by a rename. */
  readonly #directories = new Set<Path>();
  /** The keys of directories that lose a file. */
  readonly #thinned = new Set<string>();
  /** The keys of directories that gain one. */
  readonly #filled = new Set<string>();
  /** The places in directories' sources that are given up. */
  readonly #vacated: Path[] = [];
  /** Where a source is a symlink, that link goes, and the file that it leads to stays. */
  readonly #linkedTo = new Map<Path, Path>();
  #untracked: readonly Path[];
  #ignored: Ignores | undefined;

  constructor(
    private readonly setup: Setup,
    private readonly profile: string,
    dotfiles: readonly Dotfile[],
    entries: readonly Entry[],
    private readonly untrackedBefore: readonly Path[],
  ) {
    this.#roster = new Roster(setup, profile, dotfiles);
    this.#original = new Map(dotfiles.map((dotfile) => [dotfile.key, dotfile]));
    this.#entries = new Map(entries.map((entry) => [entry.target, entry]));
    this.#untracked = untrackedBefore;
  }

  track(target: Path, options: TrackOptions): void {
    const { repo } = this.setup;
    const owner = this.#roster.ownerOf(target);
    const { profile = this.profile } = options;
    if (owner && profile !== this.profile) {
      throw cannotHold(repo, `a variant of ${target}, which is in the dotfile ${owner.key}`);
    }
    const keys = keysToTrack(target, options, owner, this.#entries, this.setup);
    this.#admit(target, options.directory, profile, keys);
  }

  entryFor(target: Path): Entry {
    const { repo } = this.setup;
    const owner = this.#roster.ownerOf(target);
    const known = this.#entries.get(target);
    if (known && (!owner || isSamePlace(owner, this.#original.get(owner.key)))) {
      const mode = owner && known.source && exactMode(owner, target);
      return mode ? { ...known, mode } : known;
    }
    if (!owner) {
      throw new DotError(
        "not-managed",
        `no dotfile holds ${target}`,
        `run \`dot track ${shellPath(target)}\``,
      );
    }
    if (!known && lstat(target)?.isSymbolicLink() && !isWithin(realPath(target), repo.path)) {
      throw cannotHold(repo, `the symlink ${target}, since dotdrop would copy what it leads to`);
    }
    this.#filled.add(owner.key);
    const entry = draftEntry(owner, target, this.#isDirectoryAt(target), repo);
    return { ...entry, profile: this.#roster.addedFor.get(owner.key) };
  }

  ignores(target: Path, isDirectory: boolean): boolean {
    this.#ignored ??= ignoredTargets(
      this.#roster.within("/"),
      this.#untracked,
      this.setup.main.settings,
    );
    return this.#ignored(target, isDirectory);
  }

  linkedDirectoryOf(target: Path): Entry | undefined {
    const owner = this.#roster.ownerOf(target);
    const linked = owner && linkAbove(target, owner);
    const entry = linked === undefined ? undefined : this.entryFor(linked);
    return entry?.origin.type === "directory" ? entry : undefined;
  }

  stillUses(source: Path): boolean {
    return this.#linkedTo.has(source) || this.#roster.names(source, this.#thinned);
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    const removed = this.#roster.within(target);
    this.#vacate(target);
    for (const dotfile of removed) this.#roster.remove(dotfile);
    const owner = this.#roster.ownerOf(target);
    if (keep && owner) this.#roster.setPattern(owner, target, LET_GO, true);
    else if (keep) this.#letGo(removed.map((dotfile) => dotfile.target));
    // A link into the workdir stays, and needs its file for good.
    if (keep)
      this.#letGo(
        removed.filter((it) => this.#isLinkedTemplate(it)).map((it) => inWorkdir(it, this.setup)),
      );
  }

  rename(from: Path, to: Path): void {
    const moved = this.#roster.within(from);
    const template = moved.find((dotfile) => this.#isLinkedTemplate(dotfile));
    if (template) throw onlyByHand(template, "is a linked template");
    this.#vacate(from);
    if (this.#isDirectoryAt(from)) this.#directories.add(to);
    for (const dotfile of moved) this.#roster.move(dotfile, rebase(dotfile.target, from, to));
    const former = this.#roster.ownerOf(from);
    if (former && !moved.some(({ target }) => target === from)) {
      const keys = keysToInherit(former, this.#roster.ownerOf(to), this.setup);
      this.#admit(to, this.#directories.has(to), this.profile, keys);
    }
    this.#takeBack(to);
  }

  setMode(target: Path, mode: number | null): boolean {
    const owner = this.#roster.ownerOf(target);
    if (owner?.target !== target) return false;
    if (owner.chmod !== "preserve" && (owner.chmod ?? null) !== mode)
      this.#roster.change(owner, { chmod: mode?.toString(8).padStart(3, "0") });
    return true;
  }

  edits(): SourceEdit[] {
    for (const dotfile of this.#roster.within("/")) this.#dropIfEmptied(dotfile);
    const isSame = isDeepStrictEqual(this.#untracked, this.untrackedBefore);
    return [
      ...this.#roster.edits(),
      ...(isSame ? [] : [writeUntracked(this.setup, this.#untracked)]),
      ...[...this.#linkedTo.values()].map((path) => ({ path, bytes: null })),
    ];
  }

  /** Prepares for the sources at and below a target to go, without harm to what shares them. */
  #vacate(target: Path): void {
    const owner = this.#roster.ownerOf(target);
    const leaving = [...this.#entries.values()].filter((entry) => isWithin(entry.target, target));
    for (const { target: path, source } of leaving) {
      const dotfile = this.#roster.ownerOf(path);
      if (!dotfile) {
        const hint = "name the link that leads to it";
        throw new DotError("unsupported", `${path} is the output of a linked template`, hint);
      }
      const place = rebase(path, dotfile.target, dotfile.source);
      const isLink = source !== null && source !== place && lstat(place)?.isSymbolicLink();
      if (isLink && !this.#roster.names(place, new Set([dotfile.key])))
        this.#linkedTo.set(source, place);
    }
    if (!owner || owner.target === target) return;
    if (installCall(owner) !== undefined) throw onlyByHand(owner, "comes from one packed source");
    if (this.#isLinkedTemplate(owner)) throw onlyByHand(owner, "is a linked template");
    this.#thinned.add(owner.key);
    const place = rebase(target, owner.target, owner.source);
    if (this.#roster.names(place, this.#thinned))
      this.#roster.setPattern(owner, target, ["instignore"], true);
    else this.#vacated.push(place);
  }

  /** Git keeps no empty directory, and dotdrop fails on a dotfile whose source is not there. */
  #dropIfEmptied(owner: Dotfile): void {
    if (!this.#thinned.has(owner.key) || this.#filled.has(owner.key)) return;
    const goes = (file: Path): boolean => this.#vacated.some((place) => isWithin(file, place));
    if (!sourcesIn([owner.source]).every(goes)) return;
    this.#roster.remove(owner);
    const { cmpignore, upignore } = owner.spec;
    const kept = cmpignore.filter((it) => upignore.includes(it)).flatMap((it) => pathOf(it) ?? []);
    this.#letGo(kept.map((relative) => joinPath(owner.target, relative)));
  }

  #isLinkedTemplate({ target, link }: Dotfile): boolean {
    if (link === "nolink") return false;
    return [...this.#entries.values()].some(
      (it) => it.origin.type === "link" && isWithin(it.target, target),
    );
  }

  #letGo(targets: readonly Path[]): void {
    this.#untracked = [...new Set([...this.#untracked, ...targets])];
    this.#ignored = undefined;
  }

  #isDirectoryAt(target: Path): boolean {
    return this.#directories.has(target) || isDirectory(target);
  }

  /** Makes sure that a dotfile with these keys holds the target. */
  #admit(target: Path, isDirectory: boolean, profile: string, keys: Mapping): void {
    const owner = this.#roster.ownerOf(target);
    const differs = Object.keys(keys).length > 0;
    if (!owner) {
      if (differs || !this.#roster.adopt(target, profile))
        this.#roster.add(target, isDirectory, profile, keys);
    } else if (owner.target === target) {
      if (differs) this.#roster.change(owner, keys);
    } else if (differs) {
      if (owner.link !== "nolink")
        throw cannotHold(
          this.setup.repo,
          `settings for ${target} within the linked ${owner.target}`,
        );
      const { dotpath } = this.setup.main;
      const source = rebase(target, owner.target, owner.source);
      const src = isWithin(source, dotpath) ? { src: relativePath(source, dotpath) } : {};
      this.#roster.setPattern(owner, target, ["instignore"], true);
      this.#roster.add(target, isDirectory, profile, { ...src, ...keys });
    } else {
      this.#roster.setPattern(owner, target, LET_GO, false);
    }
    this.#takeBack(target);
  }

  #takeBack(target: Path): void {
    this.#untracked = this.#untracked.filter((path) => !isWithin(path, target));
    this.#ignored = undefined;
  }
}

function isSamePlace(now: Dotfile, before: Dotfile | undefined): boolean {
  return (["source", "target", "link", "template"] as const).every(
    (key) => now[key] === before?.[key],
  );
}

function onlyByHand({ key, target }: Dotfile, reason: string): DotError {
  return new DotError(
    "unsupported",
    `${target} ${reason}, which dot cannot rearrange`,
    `change ${key} with \`dot edit\`, then run \`dot apply\` and \`dot clean\``,
  );
}
