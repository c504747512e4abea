import type { Path } from "../model/paths.js";
import { Git } from "./git.js";
import { splitRecords } from "./records.js";

/** `user` is the global and system files and the environment; `repo` is the checkout's own config. */
export type SettingScope = "user" | "repo";

interface Setting {
  readonly scope: SettingScope;
  /** As git prints it: section and name in lower case. */
  readonly key: string;
  readonly value: string;
}

/** The git config that applies in a directory, read once. */
export class GitSettings {
  readonly #all: Setting[] = [];

  constructor(directory: Path) {
    const git = new Git(directory);
    const list = ["config", "-z", "--list", "--show-scope"];
    const fields = splitRecords(git.attempt(list, { untouched: true }).stdout);
    for (let at = 0; at < fields.length; at += 2) {
      const [scope, record = ""] = [fields[at], fields[at + 1]];
      const [key = "", ...lines] = record.split("\n");
      const value = lines.length > 0 ? lines.join("\n") : "true";
      this.#all.push({
        scope: scope === "local" || scope === "worktree" ? "repo" : "user",
        key,
        value,
      });
    }
  }

  get(key: string, scope?: SettingScope): string | undefined {
    return this.#all.findLast((it) => it.key === key && (!scope || it.scope === scope))?.value;
  }

  isOn(key: string, scope?: SettingScope): boolean {
    return /^(?:true|yes|on|[1-9]\d*)$/i.test(this.get(key, scope) ?? "");
  }

  keys(scope?: SettingScope): string[] {
    return this.#all.filter((it) => !scope || it.scope === scope).map(({ key }) => key);
  }
}
