import type { Entry, SourceEdit } from "../../model/entry.js";
import { formatMode } from "../../model/mode.js";
import { isWithin, joinPath, nameOf, type Path, rebase } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { expand } from "../../system/home.js";
import { fileEntry } from "../entry-collector.js";
import { cannotHold, requirePlain } from "../errors.js";
import { patternBelow, withRule } from "../gitignore.js";
import type { IgnoreRule, RepoEditor, TrackOptions } from "../repo-editor.js";
import { Backup, RESERVED } from "./backup.js";
import { type Config, type ConfigFile, formatConfig } from "./config.js";

/** Gives a key's new name, or undefined to drop it. */
type Rekey = (key: string) => string | undefined;

/** Edits the live config and its copy alike, so that the two do not drift apart. */
export class BackupEditor implements RepoEditor {
  readonly #configs: Config[];
  readonly #entries: ReadonlyMap<Path, Entry>;
  #backup: Backup;

  constructor(
    private readonly repo: Repo,
    private readonly os: string,
    private readonly files: readonly ConfigFile[],
    entries: readonly Entry[],
  ) {
    this.#configs = files.map(({ config }) => structuredClone(config));
    this.#entries = new Map(entries.map((entry) => [entry.target, entry]));
    this.#backup = new Backup(repo, os, this.#configs);
  }

  track(target: Path, options: TrackOptions): void {
    requirePlain(this.repo, this.repo.method ?? "copy", options);
    if (options.linkDirectory) throw cannotHold(this.repo, "a linked directory");
    this.#admit(target, options.directory);
    for (const own of options.ignore ?? []) {
      const pattern = patternBelow(this.#backup.keyOf(target).replace(/^\//, ""), own);
      this.setIgnored({ type: "pattern", pattern }, true);
    }
  }

  entryFor(target: Path): Entry {
    const mode = this.#backup.modes.get(target);
    const method = this.repo.method ?? "copy";
    const entry =
      this.#entries.get(target) ?? fileEntry(this.repo, target, this.#sourceOf(target), method);
    return {
      ...entry,
      mode,
      allowSecret: this.#backup.allowsSecret(target, this.#sourceOf(target)),
    };
  }

  setIgnored(rule: IgnoreRule, isIgnored: boolean): void {
    if (rule.type === "path") {
      this.#setUntracked((keys) => withRule(keys, this.#backup.keyOf(rule.path), isIgnored));
      return;
    }
    this.#change((config) => {
      config.dot = {
        ...config.dot,
        ignore: withRule(config.dot?.ignore ?? [], rule.pattern, isIgnored),
      };
    });
  }

  ignores(target: Path, isDirectory: boolean): boolean {
    return this.#backup.ignores(target, isDirectory);
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    this.#move(target, undefined);
    if (keep) this.#setUntracked((keys) => [...keys, this.#backup.keyOf(target)]);
  }

  rename(from: Path, to: Path): void {
    this.#move(from, to);
    this.#admit(to, !this.#entries.has(from));
  }

  setMode(target: Path, mode: number | null): boolean {
    if (this.#backup.modes.get(target) === (mode ?? undefined)) return true;
    const key = this.#backup.keyOf(target);
    this.#change((config) => {
      const modes = rekeyed(config.dot?.modes ?? {}, (other) =>
        other === key ? undefined : other,
      );
      if (mode !== null) modes[key] = formatMode(mode);
      config.dot = { ...config.dot, modes };
    });
    return true;
  }

  allowSecret(target: Path): void {
    this.#change((config) => {
      const keys = new Set(config.dot?.allow_secret).add(this.#backup.keyOf(target));
      config.dot = { ...config.dot, allow_secret: [...keys] };
    });
  }

  edits(): SourceEdit[] {
    return this.files.flatMap((file, index) => {
      const config = tidied(this.#configs[index] ?? file.config);
      const isSame = JSON.stringify(config) === JSON.stringify(file.config);
      return isSame ? [] : [{ path: file.path, bytes: formatConfig(file, config) }];
    });
  }

  #admit(target: Path, isDirectory: boolean): void {
    const key = this.#backup.keyOf(target);
    if (key === "" || key.startsWith(":") || RESERVED.test(key)) {
      throw cannotHold(this.repo, `${target}, whose place in dotfiles/ is reserved`);
    }
    const { untracked } = this.#backup;
    const above = untracked.find((path) => path !== target && isWithin(target, path));
    // A directory no longer counts as untracked once one of its files is tracked again.
    this.#setUntracked((keys) =>
      keys.filter((other) => {
        const path = this.#backup.targetOfListed(other);
        return path !== above && !isWithin(path, target);
      }),
    );
    if (this.#backup.itemOf(target) || this.#backup.isFont(target)) return;
    this.#change((config) => {
      if (!Array.isArray(config.dotfiles)) config.dotfiles = { ...config.dotfiles, [key]: {} };
      else if (isDirectory) config.dotfolders = [...(config.dotfolders ?? []), key];
      else config.dotfiles.push(key);
    });
  }

  /** Renames, or with no new name drops, everything that the configs say at or below a target. */
  #move(from: Path, to: Path | undefined): void {
    const backup = this.#backup;
    const rekey =
      (read: (key: string) => Path, write: (path: Path) => string): Rekey =>
      (key) =>
        isWithin(read(key), from) ? to && write(rebase(read(key), from, to)) : key;
    const dotfile = rekey(
      (key) => backup.targetOfListed(key),
      (path) => backup.keyOf(path),
    );
    const mapping = rekey((key) => backup.targetOfMapping(key), expand);
    const list = (keys: string[]): string[] => keys.flatMap((key) => dotfile(key) ?? []);
    this.#change((config) => {
      const { dotfiles, dotfolders, config_mapping, dot } = config;
      if (dotfiles)
        config.dotfiles = Array.isArray(dotfiles) ? list(dotfiles) : rekeyed(dotfiles, dotfile);
      if (dotfolders) config.dotfolders = list(dotfolders);
      if (config_mapping) config.config_mapping = rekeyed(config_mapping, mapping);
      if (dot?.allow_secret) dot.allow_secret = list(dot.allow_secret);
      if (dot?.modes) dot.modes = rekeyed(dot.modes, dotfile);
    });
  }

  #sourceOf(target: Path): Path {
    const item = this.#backup.itemOf(target);
    if (item) return rebase(target, item.target, item.source);
    if (this.#backup.isFont(target)) return joinPath(this.#backup.fonts, nameOf(target));
    return this.#backup.sourceOfKey(this.#backup.keyOf(target));
  }

  #setUntracked(next: (keys: string[]) => string[]): void {
    this.#change((config) => {
      config.dot = { ...config.dot, untracked: [...new Set(next(config.dot?.untracked ?? []))] };
    });
  }

  #change(edit: (config: Config) => void): void {
    this.#configs.forEach(edit);
    this.#backup = new Backup(this.repo, this.os, this.#configs);
  }
}

function rekeyed<T>(record: Readonly<Record<string, T>>, rekey: Rekey): Record<string, T> {
  return Object.fromEntries(
    Object.entries(record).flatMap(([key, value]) => {
      const renamed = rekey(key);
      return renamed === undefined ? [] : [[renamed, value]];
    }),
  );
}

/** Removes dot's own key from a config if the key is empty. */
function tidied(config: Config): Config {
  const said = Object.entries(config.dot ?? {}).filter(
    ([, value]) => Object.keys(value).length > 0,
  );
  return { ...config, dot: said.length > 0 ? Object.fromEntries(said) : undefined };
}
