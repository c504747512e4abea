import { DotError, type Problem } from "../model/errors.js";
import { joinPath } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { shellWord } from "../model/shell-word.js";
import { createOwnFile, removeFile } from "../system/files.js";
import { expand } from "../system/home.js";
import { PROCESS_ID } from "../system/os.js";
import type { Git, GitConfig } from "./git.js";
import { gitDirectory } from "./locate.js";
import { quoteFailure } from "./messages.js";
import { type Item, isFile, objectId, ScratchIndex, setIndexItems } from "./objects.js";
import { joinRecords } from "./records.js";
import type { GitSettings } from "./settings.js";
import { filterBySignature, filterHint, knownFilter, storedFormProblem } from "./stored-forms.js";
import { readName } from "./working-tree.js";

const DIRECTIONS = ["clean", "smudge"] as const;

/**
 * A checkout's clean and smudge filters, such as git-crypt and LFS. What git stores for a filtered
 * file is not its content, so every conversion between the two uses this class.
 */
export class Filters {
  /**
   * The config that makes every filter required. Otherwise git ignores a filter's failure, and
   * takes the bytes unfiltered.
   */
  static strictConfig(settings: GitSettings): GitConfig {
    const config: Record<string, string> = {};
    for (const key of settings.keys()) {
      const filter = /^(filter\..+)\.(?:clean|smudge|process)$/.exec(key)?.[1];
      if (!filter || !settings.get(key)) continue;
      config[`${filter}.required`] = "true";
      for (const direction of DIRECTIONS) {
        if (!settings.get(`${filter}.${direction}`)) config[`${filter}.${direction}`] = "cat";
      }
    }
    return config;
  }

  constructor(
    private readonly git: Git,
    private readonly settings: GitSettings,
    private readonly trust: Pick<Repo, "name" | "trusted">,
  ) {}

  /** The filter of each of these names that has one. */
  among(names: readonly string[]): Map<string, string> {
    return filtersOf(this.git, names);
  }

  /** As `among`, by these versions of the `.gitattributes` files in place of the work tree's. */
  amongWith(attributes: ReadonlyMap<string, Item>, names: readonly string[]): Map<string, string> {
    const index = new ScratchIndex(this.git, undefined);
    try {
      setIndexItems(index.git, attributes, "");
      return filtersOf(index.git, names, ["--cached"]);
    } finally {
      index.remove();
    }
  }

  isSetUp(filter: string): boolean {
    return [...DIRECTIONS, "process"].some((key) => this.settings.get(`filter.${filter}.${key}`));
  }

  /** The content that an item stands for. Throws if its filter cannot give that. */
  readContent(
    name: string,
    item: Item,
    filter = isFile(item) ? this.among([name]).get(name) : undefined,
  ): Buffer {
    const bytes = filter
      ? this.#smudge(name, item, filter)
      : this.git.bytes(["cat-file", "blob", item.object]);
    const unfiltered = filterBySignature(bytes);
    if (unfiltered) throw this.#unavailable(name, unfiltered, "gave only what it stores");
    return bytes;
  }

  /** Stores content as git would for this name, and returns its id. */
  store(name: string, content: Buffer): string {
    return this.git.run(["hash-object", "-w", "--stdin", `--path=${name}`], { input: content });
  }

  /** Of these checked-out items, the ones whose file does not hold its content. */
  storedForms(items: ReadonlyMap<string, Item | undefined>): Map<string, Problem> {
    const top = this.git.directory;
    const problems = new Map<string, Problem>();
    const files = [...items].flatMap(([name, item]) => (isFile(item) ? name : []));
    for (const [name, filter] of this.among(files)) {
      const [item, bytes] = [items.get(name), readName(top, name)];
      if (item && bytes && this.#isStoredForm(name, item, filter, bytes)) {
        problems.set(name, storedFormProblem(joinPath(top, name), filter, top));
      }
    }
    return problems;
  }

  #isStoredForm(name: string, item: Item, filter: string, bytes: Buffer): boolean {
    if (!this.isSetUp(filter) || filterBySignature(bytes)) return true;
    const canChange = ["smudge", "process"].some((key) =>
      this.settings.get(`filter.${filter}.${key}`),
    );
    if (!canChange || knownFilter(filter) || objectId(bytes, item.object) !== item.object)
      return false;
    // The file equals what git stores. That is right only if the filter leaves it unchanged.
    try {
      return !this.#smudge(name, item, filter).equals(bytes);
    } catch {
      return true;
    }
  }

  #smudge(name: string, { object }: Item, filter: string): Buffer {
    if (!this.isSetUp(filter)) throw this.#unavailable(name, filter, "is not set up here");
    const isRepos = this.settings.keys("repo").some((key) => key.startsWith(`filter.${filter}.`));
    if (isRepos && !this.trust.trusted) {
      const message = `the git filter ${filter} is held back, because the repo ${this.trust.name} is not trusted`;
      throw new DotError(
        "filtered",
        message,
        `run \`dot repo trust ${shellWord(this.trust.name)}\``,
      );
    }
    const exit = this.#withAttribute(name, filter, (git) =>
      git.attempt(["cat-file", "--filters", `--path=${name}`, object]),
    );
    if (exit.ok) return exit.stdout;
    throw this.#unavailable(name, filter, `failed: ${quoteFailure(exit)}`);
  }

  /** `cat-file` takes no attributes from the index. If the disk names no filter, a scratch file does. */
  #withAttribute<T>(name: string, filter: string, work: (git: Git) => T): T {
    const file = joinPath(gitDirectory(this.git.directory), `dot-attributes-${PROCESS_ID}`);
    const withoutIndex = { env: { GIT_INDEX_FILE: `${expand(file)}.no-index` } };
    const isNamed = (git: Git): boolean =>
      filtersOf(git.with(withoutIndex), [name]).get(name) === filter;
    if (isNamed(this.git)) return work(this.git);
    removeFile(file);
    createOwnFile(file, Buffer.from(`* filter=${filter}\n`));
    try {
      const git = this.git.with({ config: { "core.attributesFile": expand(file) } });
      if (isNamed(git)) return work(git);
      throw this.#unavailable(name, filter, "the .gitattributes on disk turns off");
    } finally {
      removeFile(file);
    }
  }

  #unavailable(name: string, filter: string, why: string): DotError {
    const top = this.git.directory;
    const message = `git has ${joinPath(top, name)} through the filter ${filter}, which ${why}`;
    const hint =
      filter === "lfs" && this.isSetUp(filter)
        ? `run \`git lfs fetch --all\` in ${top}`
        : filterHint(filter, top);
    return new DotError("filtered", message, hint);
  }
}

function filtersOf(
  git: Git,
  names: readonly string[],
  flags?: readonly string[],
): Map<string, string> {
  const values = [...attributeValues(git, "filter", names, flags)];
  return new Map(values.filter(([, value]) => value !== "set" && value !== "unset"));
}

/** An attribute's value for each name that has one; `set` and `unset` stand for `x` and `-x`. */
export function attributeValues(
  git: Git,
  attribute: string,
  names: readonly string[],
  flags: readonly string[] = [],
): Map<string, string> {
  const values = new Map<string, string>();
  if (names.length === 0) return values;
  const input = joinRecords(names);
  const fields = git.records(["check-attr", "-z", "--stdin", ...flags, attribute], { input });
  for (let at = 0; at < fields.length; at += 3) {
    const [name = "", , value = ""] = fields.slice(at, at + 3);
    if (value !== "unspecified") values.set(name, value);
  }
  return values;
}
