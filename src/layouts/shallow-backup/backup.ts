import ignore, { type Ignore } from "ignore";
import { isWithin, joinPath, nameOf, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { toPath } from "../../system/home.js";
import { stat } from "../../system/read.js";
import { compileMatcher, type Matcher } from "../gitignore.js";
import { rehome } from "../rehome.js";
import type { Conditions, Config } from "./config.js";

export type Section = "dotfiles" | "configs" | "fonts";

/** A file or directory that the config names, and where the backup keeps it. */
export interface Item {
  readonly section: Section;
  readonly target: Path;
  readonly source: Path;
  readonly conditions: Conditions;
}

/** At the top of `dotfiles/` these belong to that folder's own git repo. */
export const RESERVED =
  /^(?:\.git|\.gitignore|\.gitmodules|\.pre-commit-config\.yaml|img|README\.md)(?:\/|$)/;

const SYSTEM_FONTS: Path = "/usr/local/share/fonts";

/** The combined configs, which say how targets map to the backup, and back. */
export class Backup {
  readonly dotfiles: Path;
  readonly fonts: Path;
  readonly userFonts: Path;
  /** A later item wins, so the live config's items win over those of its copy. */
  readonly items: readonly Item[];
  /**
   * The versions of shallow-backup that wrote arrays reinstall all of `dotfiles/`, listed or not.
   */
  readonly takesAllDotfiles: boolean;
  readonly untracked: readonly Path[];
  readonly modes: ReadonlyMap<Path, number>;
  readonly #matches: Matcher;
  readonly #secrets: ReadonlySet<Path>;
  readonly #gitignores: readonly (readonly [Path, Ignore])[];

  constructor(
    private readonly repo: Repo,
    os: string,
    configs: readonly Config[],
  ) {
    this.dotfiles = joinPath(repo.path, "dotfiles");
    this.fonts = joinPath(repo.path, "fonts");
    this.userFonts = joinPath(
      repo.target,
      os === "darwin" ? "Library/Fonts" : ".local/share/fonts",
    );
    const items = configs.flatMap((config) => this.#listItems(config));
    this.items = [...new Map(items.map((item) => [item.source, item])).values()];
    this.takesAllDotfiles = configs.every(({ dotfiles = [] }) => Array.isArray(dotfiles));
    this.untracked = configs
      .flatMap(({ dot }) => dot?.untracked ?? [])
      .map((key) => this.targetOfListed(key));
    this.#matches = compileMatcher(
      configs.flatMap(({ dot }) => dot?.ignore ?? []),
      repo.target,
    );
    const secrets = configs.flatMap(({ dot }) => dot?.allow_secret ?? []);
    this.#secrets = new Set(secrets.map((key) => this.targetOfListed(key)));
    const modes = configs.flatMap(({ dot }) => Object.entries(dot?.modes ?? {}));
    this.modes = new Map(
      modes.map(([key, mode]) => [this.targetOfListed(key), Number.parseInt(mode, 8)]),
    );
    const list = (pick: (config: Config) => string[] | undefined): Ignore =>
      ignore({ ignorecase: false, allowRelativePaths: true }).add(
        configs.flatMap((config) => pick(config) ?? []),
      );
    this.#gitignores = [
      [repo.path, list((config) => config["root-gitignore"] ?? config["default-gitignore"])],
      [this.dotfiles, list((config) => config["dotfiles-gitignore"])],
    ];
  }

  /** A key of `dotfiles` is relative to home, or absolute. */
  targetOfListed(key: string): Path {
    return toPath(key, this.repo.target);
  }

  keyOf(target: Path): string {
    return isWithin(target, this.repo.target) ? relativePath(target, this.repo.target) : target;
  }

  /** `dotfiles/:etc/hosts` is `/etc/hosts`. */
  sourceOfKey(key: string): Path {
    return toPath(key.replace(/^~\//, "").replace(/^\//, ":"), this.dotfiles);
  }

  /** shallow-backup's default paths for Linux lack the home directory: `/.config/Code/…`. */
  targetOfMapping(written: string): Path {
    const path = rehome(written.replace(/^\/\./, "~/."), "~");
    return isWithin(path, "~") ? joinPath(this.repo.target, relativePath(path, "~")) : path;
  }

  /**
   * On Linux, shallow-backup puts fonts in a directory that root owns. A font that is not there
   * goes to the user's directory.
   */
  targetOfFont(source: Path): Path {
    const [own, system] = [
      joinPath(this.userFonts, nameOf(source)),
      joinPath(SYSTEM_FONTS, nameOf(source)),
    ];
    return !stat(own) && stat(system) ? system : own;
  }

  isFont(target: Path): boolean {
    return (
      [this.userFonts, SYSTEM_FONTS].some(
        (directory) => target === joinPath(directory, nameOf(target)),
      ) && /\.[ot]tf$/.test(target)
    );
  }

  /** The most specific item that holds a target. */
  itemOf(target: Path): Item | undefined {
    return this.items
      .filter((item) => isWithin(target, item.target))
      .sort((a, b) => a.target.length - b.target.length)
      .at(-1);
  }

  /** Whether a target was untracked, or a pattern of `dot ignore` matches it. */
  ignores(target: Path, isDirectory = false): boolean {
    if (this.untracked.some((path) => isWithin(target, path))) return true;
    return this.#matches(this.keyOf(target).replace(/^\//, ""), isDirectory);
  }

  /** A secret is allowed in a file that git ignores, and in one where the user has accepted it. */
  allowsSecret(target: Path, source: Path): boolean {
    return this.#secrets.has(target) || this.neverCommits(source);
  }

  neverCommits(source: Path): boolean {
    return this.#gitignores.some(
      ([root, list]) =>
        source !== root && isWithin(source, root) && list.ignores(relativePath(source, root)),
    );
  }

  #listItems({ dotfiles = [], dotfolders = [], config_mapping = {} }: Config): Item[] {
    const plain = [...(Array.isArray(dotfiles) ? dotfiles : []), ...dotfolders];
    const keyed = Object.entries<Conditions>({
      ...Object.fromEntries(plain.map((key) => [key, {}])),
      ...(Array.isArray(dotfiles) ? {} : dotfiles),
    });
    return [
      ...keyed.map(
        ([key, conditions]): Item => ({
          section: "dotfiles",
          target: this.targetOfListed(key),
          source: this.sourceOfKey(key),
          conditions,
        }),
      ),
      ...Object.entries(config_mapping).map(
        ([written, name]): Item => ({
          section: "configs",
          target: this.targetOfMapping(written),
          source: toPath(`configs/${name}`, this.repo.path),
          conditions: {},
        }),
      ),
    ];
  }
}
