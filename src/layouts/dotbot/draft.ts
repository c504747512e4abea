import { asMapping, isMapping } from "../../formats/yaml.js";
import type { SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isWithin, joinPath, type Path, parentOf, relativePath } from "../../model/paths.js";
import { encodeText } from "../../text/encoding.js";
import { escapeFnmatch } from "../../text/fnmatch.js";
import { cannotHold } from "../errors.js";
import { ConfigFile } from "./config-file.js";
import type { DotbotRepo } from "./dotbot-repo.js";
import type { Link } from "./links.js";
import {
  type CreateRule,
  defaultsAfter,
  defaultsFor,
  type LinkRule,
  listTasks,
  type PlacedTask,
  type Rule,
  rulesOf,
} from "./rules.js";
import type { LinkSettings } from "./schema.js";
import { VARIABLE } from "./spelling.js";

/** The options of a plain link. A new link spells out those that a `defaults` directive has changed. */
const NEUTRAL: LinkSettings = { if: null, glob: false, prefix: "", exclude: [], type: "symlink" };

/** This host's configs while they are edited. No task is removed, so each rule keeps its place. */
export class Draft {
  readonly #files = new Map<Path, ConfigFile>();

  constructor(private readonly dotbot: DotbotRepo) {
    for (const [path, config] of dotbot.configs)
      this.#files.set(path, new ConfigFile(path, config));
  }

  /** The base directory of the first config, which takes all new rules. */
  get base(): Path {
    return this.dotbot.runs[0]?.base ?? this.dotbot.repo.path;
  }

  rules(): Rule[] {
    return this.#tasks().flatMap(rulesOf);
  }

  addLink(target: Path, wanted: LinkSettings): LinkRule {
    const file = this.#file();
    const key = this.#keyFor(target) + (wanted.glob ? "/" : "");
    const own = this.#tasks().filter((it) => it.file === file.path);
    const last = own.at(-1);
    const holder = own.findLast(
      ({ directives: { names, link } }) =>
        names.includes("link") && !Object.hasOwn(link ?? {}, key),
    );
    const defaults = holder
      ? defaultsFor(holder, "link")
      : last && defaultsAfter(last.directives, last.defaults);
    const needsParent = wanted.glob || parentOf(target) !== this.dotbot.repo.target;
    const asked = { ...NEUTRAL, ...(needsParent && { create: true }), ...wanted };
    const inherited: LinkSettings = { ...NEUTRAL, ...defaults?.link };
    const options = optionsToWrite(asked, inherited);
    const path = this.#literal(wanted.path ?? "");
    const task = holder?.task ?? file.tasks.length;
    file.set([task, "link", key], Object.keys(options).length > 0 ? { path, ...options } : path);
    const settings = { ...inherited, ...options, path };
    return { type: "link", file: file.path, task, base: this.base, key, settings };
  }

  /** Dotbot gives a directory without a mode 0777, so the mode is always written. */
  addDirectory(target: Path, mode: number): void {
    const file = this.#file();
    const holder = file.tasks.findLastIndex((_, task) => isMapping(file.get([task, "create"])));
    file.set([holder < 0 ? file.tasks.length : holder, "create", this.#keyFor(target)], { mode });
  }

  remove(rule: LinkRule | CreateRule): void {
    this.#file(rule.file).set(this.#locate(rule), undefined);
  }

  change(rule: LinkRule, settings: LinkSettings): LinkRule {
    const [file, location] = [this.#file(rule.file), this.#locate(rule)];
    const written = file.get(location);
    const own = {
      ...(typeof written === "string" ? { path: written } : asMapping(written)),
      ...settings,
    };
    file.set(location, Object.keys(own).join() === "path" ? own.path : own);
    return { ...rule, settings: { ...rule.settings, ...settings } };
  }

  /** Takes one match out of its glob. */
  exclude({ rule, written }: Link): void {
    const present = this.rules().find((it) => it.type === "link" && isSameRule(it, rule));
    const others = (present?.type === "link" && present.settings.exclude) || [];
    this.change(rule, { exclude: [...others, escapeFnmatch(written)] });
  }

  /** Points a rule at another target. Its source stays where it is. */
  retarget<R extends LinkRule | CreateRule>(rule: R, target: Path): R {
    const [file, location] = [this.#file(rule.file), this.#locate(rule)];
    const key = this.#keyFor(target) + (rule.key.endsWith("/") ? "/" : "");
    if (file.get([rule.task, rule.type, key]) !== undefined) {
      throw new DotError(
        "exists",
        `${rule.file} has a rule for ${key} already`,
        "choose another name",
      );
    }
    if (typeof location.at(-1) === "number") file.set(location, key);
    else file.rename([rule.task, rule.type], rule.key, key);
    return { ...rule, key };
  }

  /** Dotbot has no way to escape a variable. */
  #literal(text: string): string {
    if (text.search(VARIABLE) < 0) return text;
    throw cannotHold(this.dotbot.repo, `${text}, in which dotbot would replace a variable`);
  }

  edits(): SourceEdit[] {
    return [...this.#files.values()]
      .filter(({ path, source }) => source.text !== this.dotbot.configs.get(path)?.source.text)
      .map(({ path, source }) => ({ path, bytes: encodeText(source.text, source.format) }));
  }

  #tasks(): PlacedTask[] {
    return listTasks(this.dotbot.runs, (path) => this.#file(path).tasks);
  }

  #file(path?: Path): ConfigFile {
    const [first] = this.#files.values();
    const file = path ? this.#files.get(path) : first;
    if (file) return file;
    throw this.dotbot.problem
      ? DotError.from(this.dotbot.problem)
      : cannotHold(this.dotbot.repo, "a link without a config");
  }

  #locate({ file, task, type, key }: LinkRule | CreateRule): (string | number)[] {
    const written = this.#file(file).get([task, type]);
    return [task, type, Array.isArray(written) ? written.indexOf(key) : key];
  }

  #keyFor(target: Path): string {
    const root = this.dotbot.repo.target;
    return this.#literal(
      isWithin(target, root) ? joinPath("~", relativePath(target, root)) : target,
    );
  }
}

/** The options, other than `path`, in which a new link differs from what it inherits. */
function optionsToWrite(asked: LinkSettings, inherited: LinkSettings): LinkSettings {
  const differing = Object.entries(asked).filter(([name, value]) => {
    if (name === "path" || value === undefined) return false;
    if (!asked.glob && (name === "prefix" || name === "exclude")) return false;
    return JSON.stringify(value) !== JSON.stringify(inherited[name as keyof LinkSettings]);
  });
  return Object.fromEntries(differing);
}

export function isSameRule(a: LinkRule, b: LinkRule): boolean {
  return a.file === b.file && a.task === b.task && a.key === b.key;
}
