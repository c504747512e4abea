import * as v from "valibot";
import type { Mapping } from "../../formats/yaml.js";
import type { SourceEdit } from "../../model/entry.js";
import {
  ancestorsOf,
  isWithin,
  joinPath,
  type Path,
  rebase,
  relativePath,
} from "../../model/paths.js";
import { lstat, readBytes } from "../../system/read.js";
import { hasTags } from "../../templates/jinja/index.js";
import { withRule } from "../gitignore.js";
import type { Declaration } from "./config.js";
import { ConfigDraft } from "./config-draft.js";
import { type Dotfile, resolveDotfile, type Setup } from "./dotfile.js";
import { namedBy } from "./inventory.js";
import { newKey, newSrc } from "./naming.js";
import { literalPattern } from "./patterns.js";
import type { IgnoreList } from "./rules.js";
import { type DotdropSettings, DotfileSchema } from "./schema.js";
import { installCall } from "./transform.js";

/** The dotfiles of this host's profile, kept in step with a draft of the config. */
export class ProfileDotfiles {
  /** The dotfiles that were added for another profile than this host's, by key. */
  readonly addedFor = new Map<string, string>();
  /** The config's settings, given the edits so far. */
  settings: DotdropSettings;
  readonly #draft: ConfigDraft;
  readonly #declared: Map<string, Declaration>;
  readonly #byTarget: Map<Path, Dotfile>;

  constructor(
    private readonly setup: Setup,
    private readonly profile: string,
    dotfiles: readonly Dotfile[],
  ) {
    this.settings = setup.main.settings;
    this.#draft = new ConfigDraft(setup.files.values());
    this.#declared = new Map(setup.main.dotfiles);
    this.#byTarget = new Map(dotfiles.map((dotfile) => [dotfile.target, dotfile]));
  }

  /** The innermost dotfile at or above a target. */
  ownerOf(target: Path): Dotfile | undefined {
    const nearest = [target, ...ancestorsOf(target)].find((path) => this.#byTarget.has(path));
    return nearest === undefined ? undefined : this.#byTarget.get(nearest);
  }

  within(target: Path): Dotfile[] {
    return [...this.#byTarget.values()].filter((dotfile) => isWithin(dotfile.target, target));
  }

  /** Whether a dotfile of any profile names a source, leaving out the dotfiles in `except`. */
  names(source: Path, except: ReadonlySet<string>): boolean {
    const others = [...this.#declared.values()].filter(({ key }) => !except.has(key));
    return namedBy(others, this.setup)(source);
  }

  /** A `src` for a new dotfile, at which it neither overwrites a file nor joins another dotfile. */
  #freeSrc(target: Path, profile: string, dotpath: Path = this.setup.main.dotpath): string {
    const literal = [...this.#declared.values()].filter(({ spec }) => !hasTags(spec.src ?? ""));
    const isNamed = namedBy(literal, this.setup);
    // Where one dotfile is the whole dotpath, no place is outside it.
    const isTaken = (source: Path): boolean =>
      lstat(source) !== undefined || (isNamed(source) && !isNamed(dotpath));
    return newSrc(this.#dstOf(target), profile, this.setup.main.settings, (src) =>
      isTaken(joinPath(dotpath, src)),
    );
  }

  add(target: Path, isDirectory: boolean, profile: string, keys: Mapping): Dotfile {
    const { main } = this.setup;
    const dst = this.#dstOf(target);
    const key = newKey(dst, isDirectory, main.settings, (name) => this.#declared.has(name));
    this.#addToProfile(key, profile);
    return this.change(
      { key, config: main },
      { src: keys.src ?? this.#freeSrc(target, profile), dst, ...keys },
    );
  }

  /** Gives a profile the dotfile that another has for this very file, if there is one. */
  adopt(target: Path, profile: string): boolean {
    const same = [...this.#declared.values()]
      .filter(({ spec, config }) => config === this.setup.main && spec.dst === this.#dstOf(target))
      .flatMap((declaration) => resolveDotfile(declaration, this.setup) ?? [])
      .find(
        ({ source }) =>
          lstat(source)?.isFile() &&
          lstat(target)?.isFile() &&
          readBytes(source).equals(readBytes(target)),
      );
    if (!same) return false;
    this.#addToProfile(same.key, profile);
    this.#byTarget.set(target, same);
    return true;
  }

  /**
   * Moves a dotfile. The source moves too, unless it is shared, packed, or chosen by a template.
   */
  move(dotfile: Dotfile, target: Path): void {
    const { key, spec, source, usedBy = this.setup.main } = dotfile;
    const stays =
      hasTags(spec.src ?? "") || installCall(dotfile) || this.names(source, new Set([key]));
    const src = stays ? {} : { src: this.#freeSrc(target, this.profile, usedBy.dotpath) };
    this.change(dotfile, { dst: this.#dstOf(target), ...src });
  }

  /** Puts one path of a directory into some of its ignore lists, or takes it out. */
  setPattern(owner: Dotfile, target: Path, lists: readonly IgnoreList[], present: boolean): void {
    const pattern = literalPattern(relativePath(target, owner.target));
    for (const list of lists.filter((name) => owner.spec[name].includes(pattern) !== present)) {
      const others = owner.spec[list].filter((other) => other !== pattern);
      const patterns = present ? [...others, pattern] : others;
      this.change(owner, { [list]: patterns.length > 0 ? patterns : undefined });
    }
  }

  /** Puts a pattern into some ignore lists of the whole config, or takes it out. */
  setSharedPattern(pattern: string, lists: readonly IgnoreList[], present: boolean): void {
    for (const list of lists) {
      this.#draft.setPattern(this.setup.main.file, list, pattern, present);
      this.settings = { ...this.settings, [list]: withRule(this.settings[list], pattern, present) };
    }
  }

  /** Sets keys of a dotfile; `undefined` removes one. */
  change(dotfile: Omit<Declaration, "spec">, changes: Mapping): Dotfile {
    const { key, config, usedBy } = dotfile;
    const spec = v.parse(DotfileSchema, this.#draft.set(dotfile, changes));
    const declaration = { key, spec, config, usedBy };
    const resolved = resolveDotfile(declaration, this.setup);
    if (!resolved)
      throw config.file.errorAt(["dotfiles", key], `${key} is empty`, "give it a src and a dst");
    this.#forget(key);
    this.#declared.set(key, declaration);
    this.#byTarget.set(resolved.target, resolved);
    return resolved;
  }

  remove(dotfile: Dotfile): void {
    this.#draft.remove(dotfile);
    this.#forget(dotfile.key);
  }

  /** How the config writes a target: with `--target`, that directory is its `~`. */
  #dstOf(target: Path): Path {
    const top = this.setup.repo.target;
    return isWithin(target, top) ? rebase(target, top, "~") : target;
  }

  edits(): SourceEdit[] {
    return this.#draft.edits();
  }

  #addToProfile(key: string, profile: string): void {
    this.#draft.addToProfile(this.setup.main.file, profile, key);
    if (profile !== this.profile) this.addedFor.set(key, profile);
  }

  #forget(key: string): void {
    this.#declared.delete(key);
    for (const [target, dotfile] of this.#byTarget)
      if (dotfile.key === key) this.#byTarget.delete(target);
  }
}
