import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, joinPath, type Path, rebase } from "../../model/paths.js";
import type { Method, Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { lstat, realPath } from "../../system/read.js";
import { cannotHold, relativeTarget, requirePlain } from "../errors.js";
import { Notes } from "../notes.js";
import type { IgnoreRule, RepoEditor, TrackOptions } from "../repo-editor.js";
import { linkedWhole, skippedName } from "./errors.js";
import { excludesTarget, type Layer } from "./layer.js";
import { entryOf, linkOf } from "./list.js";
import { literalPattern, pathPattern, toPattern } from "./new-patterns.js";
import { Placement } from "./placement.js";
import type { RcrcDraft } from "./rcrc-draft.js";

/** Stores files as `mkrc` does. What `mkrc` takes as a flag, and then forgets, goes into the rcrc. */
export class RcmEditor implements RepoEditor {
  readonly #entries: ReadonlyMap<Path, Entry>;
  /** The entries of the directories that are, or are to be, one link. */
  readonly #links: Map<Path, Entry>;
  readonly #placement: Placement;
  readonly #notes: Notes;

  constructor(
    private readonly repo: Repo,
    private readonly rcrc: RcrcDraft,
    /** The folders that this host uses. */
    private readonly folders: readonly string[],
    entries: readonly Entry[],
  ) {
    this.#entries = new Map(entries.map((entry) => [entry.target, entry]));
    this.#links = new Map([...this.#entries].filter(([, it]) => it.origin.type === "directory"));
    this.#placement = new Placement(repo, () => rcrc.settings, this.#entries);
    this.#notes = new Notes({ repo, destination: this.#placement.layers.destination });
  }

  track(target: Path, { profile, method, ...options }: TrackOptions): void {
    requirePlain(this.repo, "symlink", options);
    if (profile !== undefined) this.#placement.chooseProfile(target, profile, this.folders);
    this.#admit(target, options.linkDirectory ?? false);
    if (method) this.#setMethod(target, method, options);
    if (options.directory) this.#noteLink(target);
    this.#notes.drop(target, "untracked");
  }

  entryFor(target: Path): Entry {
    const known = this.#entries.get(target);
    const settled = known?.origin.type === "unknown" ? known : this.#links.get(target);
    if (settled) return settled;
    const { layer, relative } = this.#locate(target);
    const steps = layer.stepsTo(relative);
    const skipped = steps.find((step) => layer.skips(step));
    if (skipped) throw skippedName(target, skipped);
    const whole = steps.at(-1) === relative ? undefined : steps.at(-1);
    const entry = entryOf(this.repo, layer, relative, whole);
    const { linkedDirectory } = entry;
    if (linkedDirectory && !this.#links.has(linkedDirectory)) {
      const message = `${target}: SYMLINK_DIRS says that ${linkedDirectory} is one link`;
      const hint = `run \`dot track ${shellPath(linkedDirectory)}\` first`;
      throw new DotError("linked-directory", message, hint);
    }
    const isLink = !known && !whole && lstat(target)?.isSymbolicLink();
    if (isLink && !isWithin(realPath(target), this.repo.path))
      throw cannotHold(this.repo, `the symlink ${target}, as rcm follows or skips a link`);
    return { ...entry, allowSecret: known?.allowSecret };
  }

  linkedDirectoryEntry(target: Path): Entry | undefined {
    return [target, ...ancestorsOf(target)].map((path) => this.#links.get(path)).find(Boolean);
  }

  setIgnored(rule: IgnoreRule, isIgnored: boolean): void {
    if (rule.type === "path") this.#notes.drop(rule.path, "untracked");
    const word =
      rule.type === "path"
        ? pathPattern(this.#locate(rule.path).relative)
        : toPattern(this.repo, rule.pattern);
    if (isIgnored) this.rcrc.add("EXCLUDES", word);
    else this.rcrc.remove("EXCLUDES", word);
    if (rule.type === "path" && isIgnored && !this.ignores(rule.path))
      throw cannotHold(this.repo, `a rule for ${rule.path}, which SYMLINK_DIRS or INCLUDES brings`);
  }

  ignores(target: Path): boolean {
    return excludesTarget([this.#placement.layerFor(target)], target);
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    this.#placement.leaving(target, this.rcrc.path, ({ place }) =>
      this.folders.includes(place.folder),
    );
    this.#notes.drop(target);
    if (keep) this.#notes.add("untracked", target);
  }

  rename(from: Path, to: Path): void {
    const leaving = this.#placement.leaving(from, this.rcrc.path, () => true);
    for (const { target, method, origin, linkedDirectory } of leaving) {
      if (linkedDirectory) continue;
      const moved = rebase(target, from, to);
      if (!this.linkedDirectoryEntry(moved))
        this.#placement.choose(moved, this.#placement.layerFor(target));
      this.#admit(moved, origin.type === "directory");
      if (origin.type === "directory") this.#noteLink(moved);
      else if (method === "copy") this.#setMethod(moved, method, { directory: false });
      if (this.ignores(moved))
        throw new DotError("ignored", `EXCLUDES matches ${moved}`, "choose another name");
    }
    this.#notes.drop(to, "untracked");
    this.#notes.rename(from, to);
  }

  /** rcm stores no permissions: a link shows those of its source. */
  setMode(): boolean {
    return false;
  }

  allowSecret(target: Path): void {
    this.#notes.add("allow-secret", target);
  }

  edits(): SourceEdit[] {
    return [...this.rcrc.edits(), ...this.#notes.edits()];
  }

  /** Changes the settings so that some source gives this target. */
  #admit(target: Path, isWhole: boolean): void {
    const { layers, existing } = this.#placement;
    const [top = ""] = relativeTarget(this.repo, target, layers.destination).split("/");
    const isUnreachable = this.#placement.layerFor(target).relativeOf(target) === undefined;
    const isFree = !top.startsWith(".") && !existing.some(({ root }) => lstat(joinPath(root, top)));
    if (isUnreachable && isFree) this.rcrc.add("UNDOTTED", literalPattern(top));
    const { layer, relative } = this.#locate(target);
    const skipped = layer.stepsTo(relative).find((step) => layer.skips(step));
    if (skipped) throw skippedName(target, skipped);
    if (isWhole && !layer.takesWhole(relative))
      this.rcrc.add("SYMLINK_DIRS", pathPattern(relative));
  }

  #setMethod(target: Path, method: Method, { directory, linkDirectory }: TrackOptions): void {
    const { layer, relative } = this.#locate(target);
    const isWhole = directory && layer.takesWhole(relative);
    const usual = this.repo.method ?? "symlink";
    const staysOneLink = isWhole && linkDirectory;
    if (!staysOneLink && this.linkedDirectoryEntry(target)) throw linkedWhole(target);
    if (method !== usual && method !== "copy")
      throw cannotHold(this.repo, `a ${method} while its method is ${usual}`);
    const word = literalPattern(relative) + (directory && !isWhole ? "/*" : "");
    if (method !== "copy") this.rcrc.remove("COPY_ALWAYS", word);
    else if (method !== usual && !layer.copies(relative)) this.rcrc.add("COPY_ALWAYS", word);
    if (method !== "copy" && this.#placement.layerFor(target).copies(relative))
      throw cannotHold(this.repo, `a ${method} for ${target}, which COPY_ALWAYS matches`);
  }

  #noteLink(directory: Path): void {
    const { layer, relative } = this.#locate(directory);
    const isWhole = !this.linkedDirectoryEntry(directory) && layer.takesWhole(relative);
    const link = isWhole && linkOf(this.repo, layer, relative);
    if (!link) return;
    // rcm would link the directory of one layer, and leave out the files of the others.
    const other = this.#placement.existing.find(
      ({ root, place }) =>
        root !== layer.root &&
        this.folders.includes(place.folder) &&
        lstat(joinPath(root, relative)),
    );
    if (other)
      throw cannotHold(this.repo, `one link for ${directory}, as ${other.root} has it too`);
    this.#links.set(directory, link);
    this.#placement.choose(directory, layer);
  }

  #locate(target: Path): { layer: Layer; relative: string } {
    const layer = this.#placement.layerFor(target);
    const relative = layer.relativeOf(target);
    if (relative !== undefined) return { layer, relative };
    // A target outside the destination gets the error of `relativeTarget`.
    relativeTarget(this.repo, target, layer.place.destination);
    throw cannotHold(this.repo, `${target}, as UNDOTTED decides on the dot for all of that name`);
  }
}
