import {
  ancestorsOf,
  asPath,
  isWithin,
  type Path,
  parentOf,
  rebase,
  relativePath,
} from "../../model/paths.js";
import type { Method } from "../../model/repo.js";
import { compileMatcher, type Matcher } from "../gitignore.js";
import type { FileSettings, Manifest } from "./manifest-schema.js";
import { inheritPart, type PartSettings, WHOLE_FILE } from "./part-settings.js";
import type { PathMapping } from "./path-mapping.js";

/** A condition, with the key that it was written under. */
export interface Condition {
  readonly key: string;
  readonly type: "when" | "apply_if" | "save_if";
  readonly text: string;
}

/** What holds for a path once the settings of the directories above it are counted in. */
export interface EffectiveSettings {
  readonly method: Method | undefined;
  readonly template: boolean;
  readonly encrypt: boolean;
  readonly allowSecret: boolean;
  readonly untracked: boolean;
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly managed: PartSettings;
  readonly absent: boolean;
  readonly conditions: readonly Condition[];
  readonly ignores: readonly { readonly key: Path; readonly matches: Matcher }[];
  /** The key of the directory that is linked as one. */
  readonly linkedDirectory: Path | undefined;
  readonly moved: { readonly from: Path; readonly to: Path } | undefined;
}

const DEFAULTS: EffectiveSettings = {
  method: undefined,
  template: false,
  encrypt: false,
  allowSecret: false,
  untracked: false,
  before: [],
  after: [],
  managed: WHOLE_FILE,
  absent: false,
  conditions: [],
  ignores: [],
  linkedDirectory: undefined,
  moved: undefined,
};

const NOT_ASCII = /[^ -~]/;

const CONDITIONS = ["when", "apply_if", "save_if"] as const;

/**
 * Gives the settings of any path, from the manifest's `files`, `ignore` and `untracked`. Each
 * directory's settings are computed once, so a lookup costs the same however long the manifest is.
 */
export class Rules {
  readonly #files = new Map<Path, { key: Path; own: FileSettings }>();
  readonly #untracked = new Set<Path>();
  readonly #keysByTarget = new Map<Path, Path>();
  readonly #known = new Map<Path, EffectiveSettings>();
  #ignoredEverywhere: Matcher | undefined;
  /** Whether any key has an accent. If none has, a lookup need not normalise its path. */
  #hasAccents = false;

  constructor(
    manifest: Manifest,
    private readonly sharedPatterns: readonly string[],
    private readonly names: PathMapping,
    private readonly os: string,
  ) {
    this.setPatterns(manifest.ignore ?? []);
    for (const written of manifest.untracked ?? []) this.setUntracked(names.read(written), true);
    for (const [written, own] of Object.entries(manifest.files ?? {})) {
      const key = names.read(written);
      this.set(key, { ...this.own(key), ...own });
    }
  }

  /** Every key under `files`, with what is written there. */
  listed(): Iterable<{ readonly key: Path; readonly own: FileSettings }> {
    return this.#files.values();
  }

  own(key: Path): FileSettings | undefined {
    return this.#files.get(this.#idOf(key))?.own;
  }

  at(key: Path): EffectiveSettings {
    const id = this.#idOf(key);
    if (this.#files.has(id) || this.#untracked.has(id)) return this.#remembered(key);
    return this.#above(key);
  }

  /** Where a key is deployed on this OS. */
  targetOf(key: Path, { moved }: EffectiveSettings = this.at(key)): Path {
    return moved ? rebase(key, moved.from, moved.to) : key;
  }

  /** The inverse of `targetOf`. */
  keyOf(target: Path): Path {
    if (this.#keysByTarget.size === 0) return target;
    for (const above of [target, ...ancestorsOf(target)]) {
      const key = this.#keysByTarget.get(above);
      if (key !== undefined) return rebase(target, above, key);
    }
    return target;
  }

  /** Whether a target is ignored or untracked. */
  leavesOut(target: Path, isDirectory: boolean): boolean {
    const key = this.keyOf(target);
    const settings = this.at(key);
    return settings.untracked || this.ignores(key, isDirectory, settings);
  }

  /** Whether a pattern leaves the path out. */
  ignores(key: Path, isDirectory: boolean, settings: EffectiveSettings = this.at(key)): boolean {
    if (!this.#ignoredEverywhere && settings.ignores.length === 0) return false;
    return (
      this.#ignoredEverywhere?.(this.relativeOf(key), isDirectory) ||
      settings.ignores.some((rule) => rule.matches(relativePath(key, rule.key), isDirectory))
    );
  }

  /** Whether a pattern of `root`, or of a directory below it, leaves the file out. */
  ignoresBelow(root: Path, key: Path, { ignores }: EffectiveSettings): boolean {
    return ignores.some(
      (rule) => isWithin(rule.key, root) && rule.matches(relativePath(key, rule.key), false),
    );
  }

  /** The name that the manifest's top-level patterns are matched against. */
  relativeOf(key: Path): string {
    return this.names.relativeToRoot(key) ?? key.replace(/^~?\//, "");
  }

  /** Sets the manifest's top-level patterns. */
  setPatterns(own: readonly string[]): void {
    const patterns = [...this.sharedPatterns, ...own];
    this.#ignoredEverywhere =
      patterns.length > 0 ? compileMatcher(patterns, this.names.root) : undefined;
  }

  set(key: Path, own: FileSettings | undefined): void {
    this.#hasAccents ||= NOT_ASCII.test(key);
    const previous = this.#targetWritten(this.own(key));
    if (previous !== undefined) this.#keysByTarget.delete(previous);
    if (own) this.#files.set(canonical(key), { key, own });
    else this.#files.delete(canonical(key));
    const target = this.#targetWritten(own);
    if (target !== undefined) this.#keysByTarget.set(target, key);
    this.#known.clear();
  }

  setUntracked(key: Path, untracked: boolean): void {
    this.#hasAccents ||= NOT_ASCII.test(key);
    if (untracked) this.#untracked.add(canonical(key));
    else this.#untracked.delete(canonical(key));
    this.#known.clear();
  }

  #idOf(key: Path): Path {
    return this.#hasAccents ? canonical(key) : key;
  }

  #above(key: Path): EffectiveSettings {
    const parent = parentOf(key);
    return parent === undefined ? DEFAULTS : this.#remembered(parent);
  }

  #remembered(key: Path): EffectiveSettings {
    let settings = this.#known.get(key);
    if (!settings) {
      settings = this.#inherit(key, this.#above(key));
      this.#known.set(key, settings);
    }
    return settings;
  }

  #inherit(key: Path, above: EffectiveSettings): EffectiveSettings {
    const own = this.own(key);
    const untracked = this.#untracked.has(canonical(key));
    if (!own) return untracked ? { ...above, untracked } : above;
    const to = this.#targetWritten(own);
    const conditions = CONDITIONS.flatMap((type) => {
      const text = own[type];
      return text === undefined ? [] : [{ key, type, text }];
    });
    return {
      method: own.method ?? above.method,
      template: own.template ?? above.template,
      encrypt: own.encrypt ?? above.encrypt,
      allowSecret: own.allow_secret ?? above.allowSecret,
      // A path with a key of its own is tracked, even below a directory that was untracked.
      untracked,
      before: [...above.before, ...(own.before ?? [])],
      after: [...above.after, ...(own.after ?? [])],
      managed: inheritPart(own, above.managed),
      absent: own.absent ?? above.absent,
      conditions: [...above.conditions, ...conditions],
      ignores: [
        ...above.ignores,
        ...(own.ignore ? [{ key, matches: compileMatcher(own.ignore, key) }] : []),
      ],
      linkedDirectory: above.linkedDirectory ?? (own.link_dir ? key : undefined),
      moved: to === undefined ? above.moved : { from: key, to },
    };
  }

  #targetWritten(own: FileSettings | undefined): Path | undefined {
    const written = typeof own?.target === "string" ? own.target : own?.target?.[this.os];
    return written === undefined ? undefined : this.names.read(written);
  }
}

/** An accent can be stored in two ways, and a manifest may not use the one that the disk does. */
export function canonical(path: Path): Path {
  return NOT_ASCII.test(path) ? asPath(path.normalize("NFC")) : path;
}
