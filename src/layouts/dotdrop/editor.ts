import { isDeepStrictEqual } from "node:util";
import { hasTags } from "../../content/template/origin.js";
import type { Mapping } from "../../content/yaml.js";
import { isDirectory, lstat, realPath } from "../../disk/read.js";
import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isWithin, joinPath, type Path, rebase, relativePath } from "../../model/paths.js";
import type { RepoEditor, TrackOptions } from "../layout.js";
import { cannotHold } from "../refusals.js";
import { plainEntry } from "./deployment.js";
import type { Dotfile, Setup } from "./dotfile.js";
import { keysToInherit, keysToTrack } from "./new-keys.js";
import { type Ignores, literalPattern } from "./patterns.js";
import { Roster } from "./roster.js";
import { ignoredTargets } from "./rules.js";
import { writeUntracked } from "./untracked.js";

/** With these, dotdrop too leaves a file alone that was let go of in one of its directories. */
const LET_GO = ["cmpignore", "upignore"] as const;

/** The way back into a dotdrop repo. It writes only what `dotdrop import` might have written. */
export class DotdropEditor implements RepoEditor {
  private readonly roster: Roster;
  private readonly original: ReadonlyMap<string, Dotfile>;
  private readonly entries: ReadonlyMap<Path, Entry>;
  /** Directories that are about to be, by a rename. */
  private readonly directories = new Set<Path>();
  private untracked: readonly Path[];
  private ignored: Ignores | undefined;

  constructor(
    private readonly setup: Setup,
    private readonly profile: string,
    dotfiles: readonly Dotfile[],
    entries: readonly Entry[],
    private readonly untrackedBefore: readonly Path[],
  ) {
    this.roster = new Roster(setup, dotfiles);
    this.original = new Map(dotfiles.map((dotfile) => [dotfile.key, dotfile]));
    this.entries = new Map(entries.map((entry) => [entry.target, entry]));
    this.untracked = untrackedBefore;
  }

  track(target: Path, options: TrackOptions): void {
    const { repo } = this.setup;
    const owner = this.roster.ownerOf(target);
    const { profile = this.profile } = options;
    if (owner && profile !== this.profile) {
      throw cannotHold(repo, `a variant of ${target}, which is in the dotfile ${owner.key}`);
    }
    const keys = keysToTrack(target, options, owner, this.entries, this.setup);
    this.admit(target, options.directory, profile, keys);
  }

  entryFor(target: Path): Entry {
    const owner = this.roster.ownerOf(target);
    const known = this.entries.get(target);
    if (known && (!owner || isSamePlace(owner, this.original.get(owner.key)))) {
      return owner?.target === target &&
        typeof owner.chmod === "number" &&
        known.method === "copy" &&
        known.source
        ? { ...known, mode: owner.chmod }
        : known;
    }
    if (!owner)
      throw new DotError(
        "not-managed",
        `no dotfile holds ${target}`,
        `run \`dot track ${target}\``,
      );
    const { repo } = this.setup;
    if (!known && lstat(target)?.isSymbolicLink() && !isWithin(realPath(target), repo.path)) {
      throw cannotHold(repo, `the symlink ${target}, since dotdrop would copy what it leads to`);
    }
    const relative = relativePath(target, owner.target);
    const entry = plainEntry(owner, relative, joinPath(owner.source, relative), repo);
    const linked = linkAbove(target, owner);
    if (linked === undefined) {
      return {
        ...entry,
        mode: relative === "" && typeof owner.chmod === "number" ? owner.chmod : undefined,
      };
    }
    if (linked !== target) return { ...entry, via: linked };
    return this.isDirectoryAt(target) ? { ...entry, origin: { type: "directory" } } : entry;
  }

  ignores(target: Path, isDirectory: boolean): boolean {
    this.ignored ??= ignoredTargets(
      this.roster.within("/"),
      this.untracked,
      this.setup.main.settings,
    );
    return this.ignored(target, isDirectory);
  }

  linkedDirectoryOf(target: Path): Entry | undefined {
    const owner = this.roster.ownerOf(target);
    const linked = owner && linkAbove(target, owner);
    const entry = linked === undefined ? undefined : this.entryFor(linked);
    return entry?.origin.type === "directory" ? entry : undefined;
  }

  sharesSource({ source, target }: Entry): boolean {
    return source !== null && this.roster.isShared(source, target);
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    const removed = this.roster.within(target);
    for (const dotfile of removed) this.roster.remove(dotfile);
    const owner = this.roster.ownerOf(target);
    if (keep && owner) this.setPattern(owner, target, LET_GO, true);
    else if (keep)
      this.untracked = [...new Set([...this.untracked, ...removed.map((it) => it.target)])];
    this.ignored = undefined;
  }

  rename(from: Path, to: Path): void {
    const moved = this.roster.within(from);
    if (this.isDirectoryAt(from)) this.directories.add(to);
    for (const dotfile of moved) {
      const target = rebase(dotfile.target, from, to);
      const { dotpath } = dotfile.usedBy ?? this.setup.main;
      const stays =
        hasTags(dotfile.spec.src ?? "") || this.roster.isShared(dotfile.source, dotfile.target);
      const src = stays ? {} : { src: this.roster.freeSrc(target, this.profile, dotpath) };
      this.roster.change(dotfile, { dst: this.roster.dstOf(target), ...src });
    }
    const former = this.roster.ownerOf(from);
    if (former && !moved.some(({ target }) => target === from)) {
      const keys = keysToInherit(former, this.roster.ownerOf(to), this.setup);
      this.admit(to, this.directories.has(to), this.profile, keys);
    }
    this.takeBack(to);
  }

  setMode(target: Path, mode: number | null): void {
    const owner = this.roster.ownerOf(target);
    if (owner?.target !== target || owner.chmod === "preserve" || (owner.chmod ?? null) === mode)
      return;
    this.roster.change(owner, { chmod: mode?.toString(8).padStart(3, "0") });
  }

  edits(): SourceEdit[] {
    const isSame = isDeepStrictEqual(this.untracked, this.untrackedBefore);
    return [
      ...this.roster.edits(),
      ...(isSame ? [] : [writeUntracked(this.setup, this.untracked)]),
    ];
  }

  private isDirectoryAt(target: Path): boolean {
    return this.directories.has(target) || isDirectory(target);
  }

  /** Makes sure that a dotfile with these keys holds the target. */
  private admit(target: Path, isDirectory: boolean, profile: string, keys: Mapping): void {
    const owner = this.roster.ownerOf(target);
    const differs = Object.keys(keys).length > 0;
    if (!owner) {
      this.roster.add(target, isDirectory, profile, keys);
    } else if (owner.target === target) {
      if (differs) this.roster.change(owner, keys);
    } else if (differs) {
      if (owner.link !== "nolink")
        throw cannotHold(
          this.setup.repo,
          `settings for ${target} within the linked ${owner.target}`,
        );
      const { dotpath } = this.setup.main;
      const source = rebase(target, owner.target, owner.source);
      const src = isWithin(source, dotpath) ? { src: relativePath(source, dotpath) } : {};
      this.setPattern(owner, target, ["instignore"], true);
      this.roster.add(target, isDirectory, profile, { ...src, ...keys });
    } else {
      this.setPattern(owner, target, LET_GO, false);
    }
    this.takeBack(target);
  }

  private takeBack(target: Path): void {
    this.untracked = this.untracked.filter((path) => !isWithin(path, target));
    this.ignored = undefined;
  }

  private setPattern(
    owner: Dotfile,
    target: Path,
    lists: readonly ("cmpignore" | "upignore" | "instignore")[],
    present: boolean,
  ): void {
    const pattern = literalPattern(relativePath(target, owner.target));
    for (const list of lists.filter((name) => owner.spec[name].includes(pattern) !== present)) {
      const patterns = present
        ? [...owner.spec[list], pattern]
        : owner.spec[list].filter((it) => it !== pattern);
      this.roster.change(owner, { [list]: patterns.length > 0 ? patterns : undefined });
    }
  }
}

function isSamePlace(now: Dotfile, before: Dotfile | undefined): boolean {
  return (["source", "target", "link", "template"] as const).every(
    (key) => now[key] === before?.[key],
  );
}

/** The link at or above a target, in a dotfile that is linked. */
function linkAbove(target: Path, { link, target: top }: Dotfile): Path | undefined {
  if (link === "nolink") return undefined;
  if (link !== "link_children") return top;
  const [child] = relativePath(target, top).split("/");
  return child ? joinPath(top, child) : undefined;
}
