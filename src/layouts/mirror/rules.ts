import { ancestorsOf, type Path, parentOf, rebase, relativePath } from "../../model/paths.js";
import type { Method } from "../../model/repo.js";
import type { FileSettings, Manifest } from "./manifest-schema.js";
import type { Names } from "./names.js";
import { type Matcher, matcherOf } from "./patterns.js";

/** A condition, with the key that it was written under. */
export interface Condition {
  readonly key: Path;
  readonly type: "when" | "apply_if" | "save_if";
  readonly text: string;
}

/** What holds for a path once the settings of the directories above it are counted in. */
export interface Settings {
  readonly method: Method | undefined;
  readonly template: boolean;
  readonly encrypt: boolean;
  readonly allowSecret: boolean;
  readonly untracked: boolean;
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly volatile: readonly RegExp[];
  readonly conditions: readonly Condition[];
  readonly ignores: readonly { readonly key: Path; readonly matches: Matcher }[];
  /** The key of the directory that is linked as one. */
  readonly linkedDirectory: Path | undefined;
  readonly moved: { readonly from: Path; readonly to: Path } | undefined;
}

const DEFAULTS: Settings = {
  method: undefined,
  template: false,
  encrypt: false,
  allowSecret: false,
  untracked: false,
  before: [],
  after: [],
  volatile: [],
  conditions: [],
  ignores: [],
  linkedDirectory: undefined,
  moved: undefined,
};

const NOT_ASCII = /[^ -~]/;

const CONDITIONS = ["when", "apply_if", "save_if"] as const;

/**
 * The manifest's `files`, `ignore` and `untracked`, ready to be asked about any path. Directories
 * are worked out once, so an answer costs the same however long the manifest is.
 */
export class Rules {
  readonly #files = new Map<Path, { key: Path; own: FileSettings }>();
  readonly #untracked = new Set<Path>();
  readonly #keysByTarget = new Map<Path, Path>();
  readonly #known = new Map<Path, Settings>();
  readonly #ignoredEverywhere: Matcher | undefined;
  /** Until a key has one, no path needs its accents normalised to be looked up. */
  #hasAccents = false;

  constructor(
    manifest: Manifest,
    sharedPatterns: readonly string[],
    private readonly names: Names,
    private readonly os: string,
  ) {
    const patterns = [...sharedPatterns, ...(manifest.ignore ?? [])];
    this.#ignoredEverywhere = patterns.length > 0 ? matcherOf(patterns, names.root) : undefined;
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

  at(key: Path): Settings {
    const id = this.#idOf(key);
    if (this.#files.has(id) || this.#untracked.has(id)) return this.#remembered(key);
    return this.#above(key);
  }

  /** Where a key is deployed on this OS. */
  targetOf(key: Path, { moved }: Settings = this.at(key)): Path {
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
  ignores(key: Path, isDirectory: boolean, settings: Settings = this.at(key)): boolean {
    if (!this.#ignoredEverywhere && settings.ignores.length === 0) return false;
    const relative = this.names.relativeToRoot(key) ?? key.replace(/^~?\//, "");
    return (
      this.#ignoredEverywhere?.(relative, isDirectory) ||
      settings.ignores.some((rule) => rule.matches(relativePath(key, rule.key), isDirectory))
    );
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

  #above(key: Path): Settings {
    const parent = parentOf(key);
    return parent === undefined ? DEFAULTS : this.#remembered(parent);
  }

  #remembered(key: Path): Settings {
    let settings = this.#known.get(key);
    if (!settings) {
      settings = this.#inherit(key, this.#above(key));
      this.#known.set(key, settings);
    }
    return settings;
  }

  #inherit(key: Path, above: Settings): Settings {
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
      // A key of its own takes a path back from a directory that was let go.
      untracked,
      before: [...above.before, ...(own.before ?? [])],
      after: [...above.after, ...(own.after ?? [])],
      volatile: [...above.volatile, ...(own.volatile ?? [])],
      conditions: [...above.conditions, ...conditions],
      ignores: [
        ...above.ignores,
        ...(own.ignore ? [{ key, matches: matcherOf(own.ignore, key) }] : []),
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
  return NOT_ASCII.test(path) ? path.normalize("NFC") : path;
}
