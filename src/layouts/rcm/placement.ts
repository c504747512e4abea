import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { realLocation } from "../../system/read.js";
import { cannotHold } from "../errors.js";
import type { Layer, LayerPlace } from "./layer.js";
import { Layers } from "./layers.js";
import { holds } from "./list.js";
import type { Settings } from "./rcrc.js";

/** Chooses the layer for each target. A new file goes where `mkrc` puts it: the first directory's top. */
export class Placement {
  /** For the files at and below a target. */
  readonly #chosen = new Map<Path, LayerPlace>();
  #layers: Layers;
  #existing: Layer[] | undefined;

  constructor(
    private readonly repo: Repo,
    private readonly settings: () => Settings,
    private readonly entries: ReadonlyMap<Path, Entry>,
  ) {
    this.#layers = new Layers(repo, settings());
  }

  /** The layers under the settings as they are edited so far. */
  get layers(): Layers {
    if (this.#layers.settings !== this.settings()) {
      this.#layers = new Layers(this.repo, this.settings());
      this.#existing = undefined;
    }
    return this.#layers;
  }

  get existing(): readonly Layer[] {
    const { layers } = this;
    this.#existing ??= layers.all().sort((a, b) => b.root.length - a.root.length);
    return this.#existing;
  }

  layerFor(target: Path): Layer {
    const way = [target, ...ancestorsOf(target)];
    const chosen = way.map((path) => this.#chosen.get(path)).find(Boolean);
    if (chosen) return this.layers.at(chosen.directory, chosen.folder);
    const source = way.map((path) => this.entries.get(path)?.source).find(Boolean);
    const known = source && this.existing.find(({ root }) => isWithin(source, root));
    return known || this.#first("");
  }

  /** A profile is a tag if the repo knows one of that name, and else a host. */
  chooseProfile(target: Path, profile: string, folders: readonly string[]): void {
    if (profile.includes("/")) {
      throw new DotError("bad-profile", `"${profile}" cannot name a folder`, "leave out the slash");
    }
    const tag = `tag-${profile}`;
    const folder = folders.includes(tag) || this.layers.has(tag) ? tag : `host-${profile}`;
    this.choose(target, this.#first(folder));
  }

  choose(target: Path, { place }: Layer): void {
    this.#chosen.set(target, place);
  }

  /** The entries at and below a path. Throws if the source of one must not go, or another would take its place. */
  leaving(path: Path, rcrc: Path | undefined, counts: (layer: Layer) => boolean): Entry[] {
    const leaving = [...this.entries.values()].filter(({ target }) => isWithin(target, path));
    const layers = this.existing.filter(counts);
    const hint = "make this change in the repo yourself, then run `dot apply` and `dot clean`";
    for (const { target, source, linkedDirectory } of leaving) {
      if (!source || linkedDirectory) continue;
      if (source === rcrc) {
        const message = `${source} holds the repo's settings, and must stay in it`;
        throw new DotError("unsupported", message, "add it to EXCLUDES with `dot edit`");
      }
      if (realLocation(source) !== source)
        throw new DotError("unsupported", `${source} lies behind a link in the repo`, hint);
      const { root } = this.layerFor(target);
      const other = layers.find((layer) => layer.root !== root && holds(layer, target));
      if (other)
        throw new DotError("variants", `${target} has another variant, in ${other.root}`, hint);
    }
    return leaving;
  }

  #first(folder: string): Layer {
    const [directory] = this.layers.own;
    if (!directory) throw cannotHold(this.repo, "a file, as DOTFILES_DIRS names no folder of it");
    return this.layers.at(directory, folder);
  }
}
