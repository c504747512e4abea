import { isDeepStrictEqual } from "node:util";
import { asMapping, isMapping, type Mapping } from "../../formats/yaml.js";
import type { SourceEdit } from "../../model/entry.js";
import { withRule } from "../gitignore.js";
import type { Declaration } from "./config.js";
import type { ConfigFile } from "./config-file.js";
import { ALL } from "./profiles.js";

/** The config files, with the pending edits. */
export class ConfigDraft {
  readonly #data: Map<ConfigFile, Mapping>;

  constructor(files: Iterable<ConfigFile>) {
    this.#data = new Map([...files].map((file) => [file, deepCopy(file.data ?? {}) as Mapping]));
  }

  /** Sets keys of a dotfile, which is created if need be. `undefined` removes a key. */
  set({ key, config }: Pick<Declaration, "key" | "config">, changes: Mapping): Mapping {
    const dotfile = this.#block(config.file, "dotfiles", key);
    for (const [name, value] of Object.entries(changes)) {
      if (value === undefined) delete dotfile[name];
      else dotfile[name] = value;
    }
    return dotfile;
  }

  /** Puts a pattern into a list under `config`, or takes it out. */
  setPattern(file: ConfigFile, list: string, pattern: string, isPresent: boolean): void {
    const settings = this.#block(file, "config");
    const patterns = withRule([settings[list] ?? []].flat() as string[], pattern, isPresent);
    if (patterns.length > 0) settings[list] = patterns;
    else delete settings[list];
  }

  addToProfile(file: ConfigFile, profile: string, key: string): void {
    const profiles = this.#block(file, "profiles");
    const isBareList = Array.isArray(profiles[profile]);
    const [holder, name] = isBareList
      ? [profiles, profile]
      : [this.#block(file, "profiles", profile), "dotfiles"];
    const keys = [holder[name] ?? []].flat();
    if (profile !== ALL && !keys.includes(ALL) && !keys.includes(key))
      holder[name] = [...keys, key];
  }

  /**
   * Removes a dotfile, and its key from every profile: dotdrop refuses a config that still lists
   * it.
   */
  remove({ key, config }: Declaration): void {
    delete this.#block(config.file, "dotfiles")[key];
    const removeFrom = (holder: Mapping, name: string): void => {
      const list = holder[name];
      if (Array.isArray(list)) holder[name] = list.filter((item) => String(item) !== key);
    };
    for (const data of this.#data.values()) {
      removeFrom(data, "dotfiles");
      const profiles = asMapping(data.profiles);
      for (const [name, profile] of Object.entries(profiles)) {
        if (isMapping(profile)) removeFrom(profile, "dotfiles");
        else removeFrom(profiles, name);
      }
    }
  }

  edits(): SourceEdit[] {
    return [...this.#data]
      .filter(([file, data]) => !isDeepStrictEqual(data, deepCopy(file.data ?? {})))
      .map(([file, data]) => ({ path: file.path, bytes: file.rewrite(data) }));
  }

  #block(file: ConfigFile, ...keys: string[]): Mapping {
    return keys.reduce((parent, key) => {
      const child = asMapping(parent[key]);
      parent[key] = child;
      return child;
    }, this.#data.get(file) ?? {});
  }
}

/** Unlike `structuredClone`, it makes separate values of the uses of one anchor. */
function deepCopy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(deepCopy);
  if (!isMapping(value) || value instanceof Date) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, deepCopy(item)]));
}
