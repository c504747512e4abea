import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { toPath } from "../../system/home.js";
import { lstat, stat } from "../../system/read.js";
import { PLAIN, readConfig, type Text } from "../../text/encoding.js";
import { fnmatch } from "../../text/fnmatch.js";
import { PACKAGE_LISTS } from "../detect.js";
import { missingConfig } from "../errors.js";
import { HOME_RC, RC, RC_NAMES } from "./locate.js";
import { parseRc } from "./rc.js";

export interface RcFile extends Text {
  readonly path: Path;
}

/** The user's file, then the repo's. Either may be empty because it does not exist. */
export type RcFiles = readonly [user: RcFile, own: RcFile];

export function readRcFiles(repo: Repo): RcFiles {
  if (repo.config !== null && !stat(repo.config)) throw missingConfig(repo.config);
  // On a new machine the user's file is still in the repo, waiting to be linked.
  const waiting = RC_NAMES.slice(1).map((name) => joinPath(repo.path, name));
  const user = repo.config ?? [HOME_RC, ...waiting].find(stat) ?? HOME_RC;
  return [readRc(user), readRc(joinPath(repo.path, RC))];
}

/** Python takes a lone CR for a line end too. */
function readRc(path: Path): RcFile {
  const { text, format } = readConfig(path) ?? { text: "", format: PLAIN };
  return { path, text: text.replace(/\r\n?/g, "\n"), format };
}

/** The combined settings of both files, which say how names in the repo map to names in home. */
export class RcSettings {
  readonly prefix: string;
  /** Link texts by target. */
  readonly externals: ReadonlyMap<Path, string>;
  readonly warnings: readonly string[];
  /** The sources in which the user accepts a secret. */
  readonly secrets: ReadonlySet<Path>;
  /** The patterns under `ignore`. */
  readonly patterns: readonly string[];
  readonly #packages: ReadonlySet<string>;
  readonly #ignored: readonly RegExp[];

  constructor(
    private readonly repo: Repo,
    files: RcFiles,
  ) {
    const rcs = files.map(({ text, path }) => parseRc(text, path));
    const ignore = rcs.flatMap((rc) => rc.ignore?.items ?? []).map(({ key }) => key);
    // Without any config, dot ignores what the last version of jbernard/dotfiles ignores.
    const fallback = files.every(({ path }) => !lstat(path)) ? [".gitignore", "README*"] : [];
    const externals = rcs.flatMap((rc) => rc.externals?.items ?? []);
    this.prefix = rcs.findLast((rc) => rc.prefix)?.prefix ?? "";
    this.patterns = ignore;
    this.#ignored = [RC, PACKAGE_LISTS, ...ignore, ...fallback].map(fnmatch);
    this.#packages = new Set(rcs.flatMap((rc) => rc.packages?.items ?? []).map(({ key }) => key));
    this.externals = new Map(
      externals.map(({ key, value = "" }) => [this.externalTarget(key), value]),
    );
    const secrets = rcs.flatMap((rc) => rc.allow_secret?.items ?? []);
    this.secrets = new Set(secrets.map(({ key }) => joinPath(repo.path, key)));
    this.warnings = [...new Set(rcs.flatMap((rc) => rc.warnings))];
  }

  ignores(name: string): boolean {
    return this.#ignored.some((regex) => regex.test(name));
  }

  /** Patterns hold for the names at the top and in packages, not within a linked directory. */
  ignoresTarget(target: Path, packages: Iterable<Path>): boolean {
    // A package is still listed after its last file has been untracked, and its directory is gone.
    const listed = [...this.#packages].map((relative) => {
      const names = relative.split("/").map((name, depth) => this.targetName(name, depth === 0));
      return joinPath(this.repo.target, names.join("/"));
    });
    return [...packages, ...listed].some((directory) => {
      if (target === directory || !isWithin(target, directory)) return false;
      const [name = ""] = relativePath(target, directory).split("/");
      const atTop = directory === this.repo.target;
      return (!atTop || name.startsWith(".")) && this.ignores(this.sourceName(name, atTop));
    });
  }

  /** `relative` is a path in the repo; a package may be listed with or without its prefix. */
  isPackage(relative: string): boolean {
    return this.#packages.has(relative) || this.#packages.has(this.#unprefixed(relative));
  }

  /** The name in home for a name at the top of the repo, or in a package. */
  targetName(name: string, atTop: boolean): string {
    return atTop ? dotted(this.#unprefixed(name)) : this.#unprefixed(name);
  }

  /** The inverse of `targetName`. */
  sourceName(name: string, atTop: boolean): string {
    return this.prefix + (atTop ? name.slice(1) : name);
  }

  externalTarget(key: string): Path {
    return toPath(/^~?\//.test(key) ? key : dotted(key), this.repo.target);
  }

  #unprefixed(name: string): string {
    return (name.startsWith(this.prefix) && name.slice(this.prefix.length)) || name;
  }
}

function dotted(name: string): string {
  return `.${name.replace(/^\.+|\.+$/g, "")}`;
}
