import * as v from "valibot";
import { hasTags } from "../../content/template/origin.js";
import type { Mapping } from "../../content/yaml.js";
import { lstat } from "../../disk/read.js";
import type { SourceEdit } from "../../model/entry.js";
import { ancestorsOf, isWithin, joinPath, type Path, rebase } from "../../model/paths.js";
import type { Declaration } from "./config.js";
import { type Dotfile, resolveDotfile, type Setup } from "./dotfile.js";
import { Draft } from "./draft.js";
import { namedBy } from "./inventory.js";
import { newKey, newSrc } from "./naming.js";
import { DotfileSchema } from "./schema.js";

/** The dotfiles of this host's profile, kept in step with a draft of the config. */
export class Roster {
  private readonly draft: Draft;
  private readonly declared: Map<string, Declaration>;
  private readonly byTarget: Map<Path, Dotfile>;

  constructor(
    private readonly setup: Setup,
    dotfiles: readonly Dotfile[],
  ) {
    this.draft = new Draft(setup.files.values());
    this.declared = new Map(setup.main.dotfiles);
    this.byTarget = new Map(dotfiles.map((dotfile) => [dotfile.target, dotfile]));
  }

  /** The innermost dotfile at or above a target. */
  ownerOf(target: Path): Dotfile | undefined {
    const nearest = [target, ...ancestorsOf(target)].find((path) => this.byTarget.has(path));
    return nearest === undefined ? undefined : this.byTarget.get(nearest);
  }

  within(target: Path): Dotfile[] {
    return [...this.byTarget.values()].filter((dotfile) => isWithin(dotfile.target, target));
  }

  /** Whether a source belongs to a dotfile of any profile besides the one that owns `target`. */
  isShared(source: Path, target: Path): boolean {
    const own = this.ownerOf(target)?.key;
    return namedBy(
      [...this.declared.values()].filter(({ key }) => key !== own),
      this.setup,
    )(source);
  }

  /** A `src` for a new dotfile, at which it neither overwrites a file nor joins another dotfile. */
  freeSrc(target: Path, profile: string, dotpath: Path = this.setup.main.dotpath): string {
    const literal = [...this.declared.values()].filter(({ spec }) => !hasTags(spec.src ?? ""));
    const isNamed = namedBy(literal, this.setup);
    // Where one dotfile is the whole dotpath, no place is outside it.
    const isTaken = (source: Path): boolean =>
      lstat(source) !== undefined || (isNamed(source) && !isNamed(dotpath));
    return newSrc(this.dstOf(target), profile, this.setup.main.settings, (src) =>
      isTaken(joinPath(dotpath, src)),
    );
  }

  add(target: Path, isDirectory: boolean, profile: string, keys: Mapping): Dotfile {
    const { main } = this.setup;
    const dst = this.dstOf(target);
    const key = newKey(dst, isDirectory, main.settings, (name) => this.declared.has(name));
    this.draft.enlist(main.file, profile, key);
    return this.change(
      { key, config: main },
      { src: keys.src ?? this.freeSrc(target, profile), dst, ...keys },
    );
  }

  /** Sets keys of a dotfile; `undefined` removes one. */
  change(dotfile: Omit<Declaration, "spec">, changes: Mapping): Dotfile {
    const { key, config, usedBy } = dotfile;
    const spec = v.parse(DotfileSchema, this.draft.set(dotfile, changes));
    const declaration = { key, spec, config, usedBy };
    const resolved = resolveDotfile(declaration, this.setup);
    if (!resolved)
      throw config.file.errorAt(["dotfiles", key], `${key} is empty`, "give it a src and a dst");
    this.forget(key);
    this.declared.set(key, declaration);
    this.byTarget.set(resolved.target, resolved);
    return resolved;
  }

  remove(dotfile: Dotfile): void {
    this.draft.remove(dotfile);
    this.forget(dotfile.key);
  }

  /** How the config writes a target: with `--target`, that directory is its `~`. */
  dstOf(target: Path): Path {
    const top = this.setup.repo.target;
    return isWithin(target, top) ? rebase(target, top, "~") : target;
  }

  edits(): SourceEdit[] {
    return this.draft.edits();
  }

  private forget(key: string): void {
    this.declared.delete(key);
    for (const [target, dotfile] of this.byTarget)
      if (dotfile.key === key) this.byTarget.delete(target);
  }
}
