import { isDeepStrictEqual } from "node:util";
import type { Mapping } from "../../formats/yaml.js";
import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isWithin, joinPath, type Path, rebase, relativePath } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { isDirectory, lstat, realPath } from "../../system/read.js";
import { sourcesIn } from "../entry-collector.js";
import { cannotHold } from "../errors.js";
import type { IgnoreRule, RepoEditor, TrackOptions } from "../repo-editor.js";
import type { Dotfile, Setup } from "./dotfile.js";
import { keysToInherit, keysToTrack, sharedPattern } from "./new-keys.js";
import { type Ignores, pathOf } from "./patterns.js";
import { draftEntry, exactMode, inWorkdir, linkAbove } from "./placement.js";
import { ProfileDotfiles } from "./profile-dotfiles.js";
import { ignoredTargets } from "./rules.js";
import { installCall } from "./transform.js";
import { writeUntracked } from "./untracked.js";

/** These lists make dotdrop ignore a file that was untracked from one of its directories. */
const UNTRACKED_KEYS = ["cmpignore", "upignore"] as const;

/** Edits a dotdrop repo. It writes only what `dotdrop import` might have written. */
export class DotdropEditor implements RepoEditor {
  readonly #dotfiles: ProfileDotfiles;
  readonly #original: ReadonlyMap<string, Dotfile>;
  readonly #entries: ReadonlyMap<Path, Entry>;
  /** The directories that a rename is about to create. */
  readonly #directories = new Set<Path>();
  /** The keys of directories that lose a file. */
  readonly #shrunk = new Set<string>();
  /** The keys of directories that gain a file. */
  readonly #filled = new Set<string>();
  /** The paths within directories' sources that are being removed. */
  readonly #removedSources: Path[] = [];
  /** If a source is a symlink, the link is removed, and the file that it leads to stays. */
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
    this.#dotfiles = new ProfileDotfiles(setup, profile, dotfiles);
    this.#original = new Map(dotfiles.map((dotfile) => [dotfile.key, dotfile]));
    this.#entries = new Map(entries.map((entry) => [entry.target, entry]));
    this.#untracked = untrackedBefore;
  }

  track(target: Path, options: TrackOptions): void {
    const { repo } = this.setup;
    const owner = this.#dotfiles.ownerOf(target);
    const { profile = this.profile } = options;
    if (owner && profile !== this.profile) {
      throw cannotHold(repo, `a variant of ${target}, which is in the dotfile ${owner.key}`);
    }
    const keys = keysToTrack(target, options, owner, this.#entries, this.setup);
    this.#admit(target, options.directory, profile, keys);
  }

  entryFor(target: Path): Entry {
    const { repo } = this.setup;
    const owner = this.#dotfiles.ownerOf(target);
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
    return { ...entry, profile: this.#dotfiles.addedFor.get(owner.key) };
  }

  setIgnored(rule: IgnoreRule, isIgnored: boolean): void {
    this.#ignored = undefined;
    if (rule.type === "pattern") {
      const pattern = sharedPattern(rule.pattern, this.setup);
      this.#dotfiles.setSharedPattern(pattern, UNTRACKED_KEYS, isIgnored);
      return;
    }
    const owner = this.#dotfiles.ownerOf(rule.path);
    if (owner) this.#dotfiles.setPattern(owner, rule.path, UNTRACKED_KEYS, isIgnored);
    else if (isIgnored) this.#letGo([rule.path]);
    else this.#takeBack(rule.path);
  }

  ignores(target: Path, isDirectory: boolean): boolean {
    this.#ignored ??= ignoredTargets(
      this.#dotfiles.within("/"),
      this.#untracked,
      this.#dotfiles.settings,
    );
    return this.#ignored(target, isDirectory);
  }

  linkedDirectoryEntry(target: Path): Entry | undefined {
    const owner = this.#dotfiles.ownerOf(target);
    const linked = owner && linkAbove(target, owner);
    const entry = linked === undefined ? undefined : this.entryFor(linked);
    return entry?.origin.type === "directory" ? entry : undefined;
  }

  stillUses(source: Path): boolean {
    return this.#linkedTo.has(source) || this.#dotfiles.names(source, this.#shrunk);
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    const removed = this.#dotfiles.within(target);
    this.#removeSource(target);
    for (const dotfile of removed) this.#dotfiles.remove(dotfile);
    if (!keep) return;
    const owner = this.#dotfiles.ownerOf(target);
    if (owner) this.#dotfiles.setPattern(owner, target, UNTRACKED_KEYS, true);
    else this.#letGo(removed.map((dotfile) => dotfile.target));
    // A link into the workdir stays, so the file there must be kept too.
    const templates = removed.filter((it) => this.#isLinkedTemplate(it));
    this.#letGo(templates.map((it) => inWorkdir(it, this.setup)));
  }

  rename(from: Path, to: Path): void {
    const moved = this.#dotfiles.within(from);
    const template = moved.find((dotfile) => this.#isLinkedTemplate(dotfile));
    if (template) throw onlyByHand(template, "is a linked template");
    this.#removeSource(from);
    if (this.#isDirectoryAt(from)) this.#directories.add(to);
    for (const dotfile of moved) this.#dotfiles.move(dotfile, rebase(dotfile.target, from, to));
    const former = this.#dotfiles.ownerOf(from);
    if (former && !moved.some(({ target }) => target === from)) {
      const keys = keysToInherit(former, this.#dotfiles.ownerOf(to), this.setup);
      this.#admit(to, this.#directories.has(to), this.profile, keys);
    }
    this.#takeBack(to);
  }

  setMode(target: Path, mode: number | null): boolean {
    const owner = this.#dotfiles.ownerOf(target);
    if (owner?.target !== target) return false;
    if (owner.chmod !== "preserve" && (owner.chmod ?? null) !== mode)
      this.#dotfiles.change(owner, { chmod: mode?.toString(8).padStart(3, "0") });
    return true;
  }

  edits(): SourceEdit[] {
    for (const dotfile of this.#dotfiles.within("/")) this.#dropIfEmptied(dotfile);
    const isSame = isDeepStrictEqual(this.#untracked, this.untrackedBefore);
    return [
      ...this.#dotfiles.edits(),
      ...(isSame ? [] : [writeUntracked(this.setup, this.#untracked)]),
      ...[...this.#linkedTo.values()].map((path) => ({ path, bytes: null })),
    ];
  }

  /**
   * Prepares to remove the sources at and below a target, without breaking other dotfiles that
   * share them.
   */
  #removeSource(target: Path): void {
    const owner = this.#dotfiles.ownerOf(target);
    const leaving = [...this.#entries.values()].filter((entry) => isWithin(entry.target, target));
    for (const { target: path, source } of leaving) {
      const dotfile = this.#dotfiles.ownerOf(path);
      if (!dotfile) {
        const hint = "name the link that leads to it";
        throw new DotError("unsupported", `${path} is the output of a linked template`, hint);
      }
      const place = rebase(path, dotfile.target, dotfile.source);
      const isLink = source !== null && source !== place && lstat(place)?.isSymbolicLink();
      if (isLink && !this.#dotfiles.names(place, new Set([dotfile.key])))
        this.#linkedTo.set(source, place);
    }
    if (!owner || owner.target === target) return;
    if (installCall(owner) !== undefined) throw onlyByHand(owner, "comes from one packed source");
    if (this.#isLinkedTemplate(owner)) throw onlyByHand(owner, "is a linked template");
    this.#shrunk.add(owner.key);
    const place = rebase(target, owner.target, owner.source);
    if (this.#dotfiles.names(place, this.#shrunk))
      this.#dotfiles.setPattern(owner, target, ["instignore"], true);
    else this.#removedSources.push(place);
  }

  /** Git keeps no empty directory, and dotdrop fails on a dotfile whose source is not there. */
  #dropIfEmptied(owner: Dotfile): void {
    if (!this.#shrunk.has(owner.key) || this.#filled.has(owner.key)) return;
    const goes = (file: Path): boolean =>
      this.#removedSources.some((place) => isWithin(file, place));
    if (!sourcesIn([owner.source]).every(goes)) return;
    this.#dotfiles.remove(owner);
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
    const owner = this.#dotfiles.ownerOf(target);
    const differs = Object.keys(keys).length > 0;
    if (!owner) {
      if (differs || !this.#dotfiles.adopt(target, profile))
        this.#dotfiles.add(target, isDirectory, profile, keys);
    } else if (owner.target === target) {
      if (differs) this.#dotfiles.change(owner, keys);
    } else if (differs) {
      if (owner.link !== "nolink")
        throw cannotHold(
          this.setup.repo,
          `settings for ${target} within the linked ${owner.target}`,
        );
      const { dotpath } = this.setup.main;
      const source = rebase(target, owner.target, owner.source);
      const src = isWithin(source, dotpath) ? { src: relativePath(source, dotpath) } : {};
      this.#dotfiles.setPattern(owner, target, ["instignore"], true);
      this.#dotfiles.add(target, isDirectory, profile, { ...src, ...keys });
    } else {
      this.#dotfiles.setPattern(owner, target, UNTRACKED_KEYS, false);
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
