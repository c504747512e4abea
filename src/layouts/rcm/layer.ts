import {
  ancestorsOf,
  isWithin,
  joinPath,
  nameOf,
  type Path,
  parentOf,
  relativePath,
} from "../../model/paths.js";
import { PACKAGE_LISTS } from "../detect.js";
import { type DotfilesDirectory, toDirectory } from "./directories.js";
import { Pattern } from "./patterns.js";
import type { Setting, Settings } from "./rcrc.js";

/** The names at the top of a dotfiles directory that are not deployed. */
const RESERVED = new RegExp(`^(?:host-|tag-|(?:hooks|${PACKAGE_LISTS})$)`);

export interface LayerPlace {
  readonly directory: DotfilesDirectory;
  /** A `host-` or `tag-` folder; empty for the directory's own files. */
  readonly folder: string;
  readonly destination: Path;
}

/**
 * A folder whose names go to the top of home, with the rcrc's rules for it. Every method takes a
 * path relative to that folder.
 */
export class Layer {
  readonly root: Path;
  readonly profile: string | undefined;
  readonly #patterns = new Map<Setting, readonly Pattern[]>();

  constructor(
    readonly place: LayerPlace,
    private readonly settings: Settings,
  ) {
    this.root = joinPath(place.directory.path, place.folder);
    this.profile = profileOf(place.folder);
  }

  targetOf(relative: string): Path {
    const [top = ""] = relative.split("/");
    const isUndotted = this.#selects("UNDOTTED", "NEVER_UNDOTTED", [top], this.root);
    return joinPath(this.place.destination, isUndotted ? relative : `.${relative}`);
  }

  /** The inverse of `targetOf`; undefined if no source gives this target. */
  relativeOf(target: Path): string | undefined {
    const { destination } = this.place;
    if (target === destination || !isWithin(target, destination)) return undefined;
    const relative = relativePath(target, destination).replace(/^\./, "");
    return this.targetOf(relative) === target ? relative : undefined;
  }

  /** Whether rcm passes over this name, whatever the rcrc says. */
  skips(relative: string): boolean {
    const isAtTop = this.place.folder === "" && !relative.includes("/");
    return nameOf(relative).startsWith(".") || (isAtTop && RESERVED.test(relative));
  }

  excludes(relative: string): boolean {
    return this.#selects("EXCLUDES", "INCLUDES", spellingsOf(relative), this.#cwd(relative));
  }

  /** Whether a directory is deployed as one. No rule reaches the files in it. */
  takesWhole(relative: string): boolean {
    return this.#selects("SYMLINK_DIRS", "MK_DIRS", spellingsOf(relative), this.#cwd(relative));
  }

  copies(relative: string): boolean {
    return this.#list("COPY_ALWAYS").some((it) => it.matches(relative, this.#cwd(relative)));
  }

  /** The paths that rcm looks at on its way to this one. The last is what it links or copies. */
  stepsTo(relative: string): string[] {
    const above = ancestorsOf(relative).reverse();
    const whole = above.findIndex((directory) => this.takesWhole(directory));
    return whole < 0 ? [...above, relative] : above.slice(0, whole + 1);
  }

  /** The first pattern that matches decides, unless an exception matches the same spelling. */
  #selects(list: Setting, exceptions: Setting, spellings: string[], cwd: Path): boolean {
    for (const pattern of this.#list(list)) {
      const matched = spellings.find((spelling) => pattern.matches(spelling, cwd));
      if (matched) return !this.#list(exceptions).some((it) => it.matches(matched, cwd));
    }
    return false;
  }

  #cwd(relative: string): Path {
    return joinPath(this.root, parentOf(relative) ?? "");
  }

  /** A word may start with `<directory>:`, and then holds only for that dotfiles directory. */
  #list(name: Setting): readonly Pattern[] {
    const forHere = (word: string): Pattern | [] => {
      if (name === "COPY_ALWAYS") return new Pattern(word);
      const [, only = "*", pattern = word] = /^([^:[]*):(.*)$/.exec(word) ?? [];
      return only === "*" || toDirectory(only) === this.place.directory.named
        ? new Pattern(pattern)
        : [];
    };
    const patterns = this.#patterns.get(name) ?? this.settings[name].flatMap(forHere);
    this.#patterns.set(name, patterns);
    return patterns;
  }
}

/** The name of a folder's host or tag. */
export function profileOf(folder: string): string | undefined {
  return folder.replace(/^\w+-/, "") || undefined;
}

/** Whether EXCLUDES keeps a target from being deployed. */
export function excludesTarget(layers: readonly Layer[], target: Path): boolean {
  return layers.some((layer) => {
    const relative = layer.relativeOf(target);
    return relative !== undefined && layer.stepsTo(relative).some((step) => layer.excludes(step));
  });
}

/** rcm tries the whole path, which starts with `./` at the top, and then the last name. */
function spellingsOf(relative: string): string[] {
  return [relative.includes("/") ? relative : `./${relative}`, nameOf(relative)];
}
