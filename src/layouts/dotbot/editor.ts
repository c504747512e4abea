import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, joinPath, type Path, rebase } from "../../model/paths.js";
import type { Method } from "../../model/repo.js";
import { expandLinkText } from "../../system/home.js";
import { lstat, readLink } from "../../system/read.js";
import { cannotHold, requirePlain } from "../errors.js";
import type { IgnoreRule, RepoEditor, TrackOptions } from "../repo-editor.js";
import type { DotbotRepo } from "./dotbot-repo.js";
import { entryInside, isOwnSource, methodFor, plainLink, sourceEntry } from "./entries.js";
import { LinkSet } from "./link-set.js";
import type { Link } from "./links.js";
import { describeSymlink, destinationOf } from "./symlinks.js";
import type { Targets } from "./targets.js";
import { canLinkWhole, isVisibleFile } from "./whole-directory.js";

/** Edits a dotbot repo. It writes a rule only where no linked directory or glob brings a file along. */
export class DotbotEditor implements RepoEditor {
  readonly #links: LinkSet;
  /** The entries that no edit has changed. */
  readonly #entries: Map<Path, Entry>;
  /** The targets that are links to directories. */
  readonly #directories = new Set<Path>();
  /** The directories whose new files get a glob, each with its method. */
  readonly #unfolded = new Map<Path, Method | undefined>();

  constructor(
    private readonly dotbot: DotbotRepo,
    targets: Targets,
    entries: readonly Entry[],
  ) {
    this.#links = new LinkSet(dotbot, targets);
    this.#entries = new Map(entries.map((entry) => [entry.target, entry]));
    for (const { target, source } of targets.links.values()) {
      if (isOwnSource(dotbot.repo, source) && lstat(source)?.isDirectory())
        this.#directories.add(target);
    }
  }

  track(target: Path, options: TrackOptions): void {
    const { repo, notes } = this.dotbot;
    const { method, directory, linkDirectory } = options;
    requirePlain(repo, method === "hardlink" ? method : (repo.method ?? "symlink"), options);
    notes.drop(target, "untracked");
    const [own, outer] = [this.#links.at(target), this.#directoryAbove(target)];
    if (outer) {
      if (linkDirectory || (method ?? this.#methodOf(outer)) !== this.#methodOf(outer)) {
        throw cannotHold(
          repo,
          `a link of its own for ${target}, within the linked ${outer.target}`,
        );
      }
    } else if (own && directory && !this.#directories.has(target)) {
      throw cannotHold(repo, `a directory in place of the file ${target}, until that is untracked`);
    } else if (own) {
      if (method && !linkDirectory) this.#convert(own, method);
    } else if (directory) {
      this.#trackDirectory(target, options);
    } else if (lstat(target)?.isSymbolicLink()) {
      this.#declare(target, readLink(target));
    } else {
      this.#links.add(target, false, method === "hardlink" ? { type: method } : {});
    }
  }

  entryFor(target: Path): Entry {
    const { repo } = this.dotbot;
    const known = this.#entries.get(target);
    if (known) return known;
    const outer = this.#directoryAbove(target);
    if (outer) return entryInside(repo, outer, target);
    const link = this.#links.at(target) ?? this.#linkInUnfolded(target);
    if (!link)
      return {
        target,
        repo: repo.name,
        source: null,
        origin: { type: "file" },
        method: repo.method ?? "symlink",
      };
    if (!isOwnSource(repo, link.source)) return plainLink(repo, link);
    const entry = sourceEntry(repo, link);
    return this.#directories.has(target) ? { ...entry, origin: { type: "directory" } } : entry;
  }

  linkedDirectoryEntry(target: Path): Entry | undefined {
    const link = this.#directories.has(target)
      ? this.#links.at(target)
      : this.#directoryAbove(target);
    return link && this.#methodOf(link) === "symlink" ? this.entryFor(link.target) : undefined;
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    const { notes } = this.dotbot;
    this.#links.remove(target);
    notes.drop(target);
    if (keep) notes.add("untracked", target);
  }

  stillUses(source: Path): boolean {
    return this.#links.uses(source);
  }

  rename(from: Path, to: Path): void {
    const { notes, repo } = this.dotbot;
    const outer = this.#directoryAbove(to);
    const directories = [...this.#directories].filter((it) => isWithin(it, from));
    if (outer && directories.length > 0)
      throw cannotHold(repo, `a linked directory within the linked ${outer.target}`);
    if (outer) this.#links.remove(from);
    else if (this.#directoryAbove(from))
      throw cannotHold(repo, `a new place for ${from} outside its directory`);
    else this.#links.move(from, to, this.#directories);
    for (const directory of directories) this.#directories.add(rebase(directory, from, to));
    notes.drop(to, "untracked");
    notes.rename(from, to);
  }

  /** A link shows the permissions of its source, and dotbot has no key for those. */
  setMode(): boolean {
    return false;
  }

  addDirectory(target: Path, mode = 0o755): void {
    this.#links.draft.addDirectory(target, mode);
  }

  setLink(target: Path, to: string | null): boolean {
    const { repo } = this.dotbot;
    if (to === null)
      throw cannotHold(repo, `a file in place of the link ${target}, until that is untracked`);
    const { origin } = this.entryFor(target);
    if (origin.type !== "link" || this.#links.at(target)?.source !== destinationOf(target, to)) {
      this.#links.remove(target);
      this.#entries.delete(target);
      this.#declare(target, expandLinkText(to));
    }
    return true;
  }

  setIgnored(rule: IgnoreRule, isIgnored: boolean): void {
    const { notes, repo } = this.dotbot;
    if (rule.type === "pattern")
      throw cannotHold(repo, "a pattern to ignore, other than a glob's `exclude`");
    if (isIgnored) notes.add("untracked", rule.path);
    else notes.drop(rule.path, "untracked");
  }

  ignores(target: Path): boolean {
    return this.dotbot.notes.covers("untracked", target);
  }

  allowSecret(target: Path): void {
    this.dotbot.notes.add("allow-secret", target);
  }

  edits(): SourceEdit[] {
    return [...this.#links.draft.edits(), ...this.dotbot.notes.edits()];
  }

  /** Dotbot's users link a directory whole. One that cannot be gets a glob for its files. */
  #trackDirectory(target: Path, { method, linkDirectory, ignore = [] }: TrackOptions): void {
    const { repo } = this.dotbot;
    const hasLinks = this.#links.within(target).length > 0;
    if (linkDirectory && (hasLinks || (repo.method ?? "symlink") !== "symlink")) {
      throw cannotHold(repo, `one link for ${target} while it deploys each file there`);
    }
    const isUsual = !method && !repo.method && !hasLinks && ignore.length === 0;
    const hasGlob = this.#links.byGlob(joinPath(target, "file"), false) !== undefined;
    if (linkDirectory || (isUsual && !hasGlob && canLinkWhole(repo, target))) {
      this.#links.add(target, true, {});
      this.#directories.add(target);
    } else this.#unfolded.set(target, method);
  }

  #linkInUnfolded(target: Path): Link | undefined {
    const root = ancestorsOf(target).find((it) => this.#unfolded.has(it));
    if (root === undefined) return undefined;
    if (!isVisibleFile(target, root)) {
      const hint = "name it to `dot track`, and it gets a link of its own";
      throw new DotError(
        "unsupported",
        `${target}: a glob of dotbot takes no hidden file or symlink`,
        hint,
      );
    }
    const settings = this.#unfolded.get(root) === "hardlink" ? ({ type: "hardlink" } as const) : {};
    if (!this.#links.byGlob(target, false, settings)) this.#links.addGlob(root, settings);
    return this.#links.add(target, false, settings);
  }

  /** Changes the type of a file's link, or links each file of a directory. */
  #convert(link: Link, method: Method): void {
    const { repo } = this.dotbot;
    const isDirectory = this.#directories.has(link.target);
    if (method === this.#methodOf(link) && !(isDirectory && method === "symlink")) return;
    const files = [...this.#entries.keys()].filter(
      (it) => it !== link.target && isWithin(it, link.target),
    );
    const hidden = files.find(
      (it) => !isVisibleFile(rebase(it, link.target, link.source), link.source),
    );
    if (hidden)
      throw cannotHold(repo, `a link for each file of ${link.target}, as no glob takes ${hidden}`);
    this.#links.convert(
      link,
      method === "hardlink" ? method : "symlink",
      isDirectory ? files : undefined,
    );
    this.#directories.delete(link.target);
    for (const target of [link.target, ...files]) this.#entries.delete(target);
  }

  /** Describes a symlink of the user's by a rule, with no source in the repo. */
  #declare(target: Path, text: string): void {
    this.#links.addRule(
      target,
      describeSymlink(this.dotbot.repo, this.#links.draft.base, target, text),
    );
  }

  #directoryAbove(target: Path): Link | undefined {
    const directory = ancestorsOf(target).find((it) => this.#directories.has(it));
    return directory && this.#links.at(directory);
  }

  #methodOf({ rule }: Link): Method {
    return methodFor(this.dotbot.repo, rule.settings);
  }
}
