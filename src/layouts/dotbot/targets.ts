import { type Problem, toProblem } from "../../model/errors.js";
import { ancestorsOf, isWithin, joinPath, type Path, parentOf, rebase } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { exists, isDirectory, lstat, realLocation } from "../../system/read.js";
import { resolvesTo } from "../detect.js";
import { EntryCollector } from "../entry-collector.js";
import type { DotbotRepo } from "./dotbot-repo.js";
import { evaluateCondition, type Link, linksOf } from "./links.js";
import type { CreateRule, LinkRule } from "./rules.js";

/** Follows the rules in dotbot's order, in which each finds what the earlier ones have made. */
export class Targets {
  readonly found: EntryCollector;
  readonly links = new Map<Path, Link>();
  /** The directories of `create`, each with the mode that it gets if it is not there yet. */
  readonly directories = new Map<Path, number | undefined>();
  /** Each link and directory, in the order of the rules. */
  readonly order: Path[] = [];
  /** The rules whose `if` is false on this host. */
  readonly skipped: LinkRule[] = [];
  readonly #parents = new Set<Path>();

  constructor(private readonly dotbot: DotbotRepo) {
    this.found = new EntryCollector(dotbot.repo);
  }

  link(rule: LinkRule): void {
    const holds = evaluateCondition(this.dotbot, rule);
    if (holds === false) {
      this.skipped.push(rule);
      return;
    }
    const enters = (directory: Path): void => {
      const problem = this.found.hiddenBy(directory);
      if (problem) this.found.unknown.push({ path: directory, problem, source: directory });
    };
    try {
      for (const link of linksOf(this.dotbot, rule, enters)) {
        this.#add(holds === true ? link : { ...link, problem: holds });
      }
    } catch (error) {
      this.#fail(rule, holds === true ? toProblem(error, rule.file) : holds);
    }
  }

  create(rule: CreateRule): void {
    try {
      const named = this.dotbot.spelling.target(rule);
      const link = this.#linkAtOrAbove(named);
      const path = link ? rebase(named, link.target, link.source) : named;
      if (link && (link.target === named || link.problem)) return;
      this.directories.set(path, this.#willExist(path) ? this.directories.get(path) : rule.mode);
      this.order.push(path);
      this.#makeParents(path);
    } catch (error) {
      this.#fail(rule, toProblem(error, rule.file));
    }
  }

  #add(asked: Link): void {
    const { target, source, rule } = asked;
    // A repo that links itself to ~/.dotfiles may have been cloned to there.
    if (realLocation(target) === realLocation(source) && source === this.dotbot.repo.path) return;
    const missing = asked.problem ?? this.#whyNoSource(asked);
    const earlier = this.#linkAtOrAbove(target);
    if (earlier && earlier.target !== target) {
      this.#addInside(earlier, asked, missing);
      return;
    }
    if (earlier && !this.#replaces(asked, earlier, missing)) return;
    const problem = missing ?? this.#whyNoParent(asked);
    if (this.#parents.has(target) && !this.#clearDirectory(asked, problem)) return;
    this.links.set(target, { ...asked, problem });
    this.order.push(target);
    if (!problem || (rule.settings.create && !asked.problem)) this.#makeParents(target);
  }

  #makeParents(path: Path): void {
    for (const parent of ancestorsOf(path)) this.#parents.add(parent);
  }

  /** Of two links for one target, dotbot keeps the first, unless the second may replace it. */
  #replaces(
    { target, source, rule, problem }: Link,
    earlier: Link,
    missing: Problem | undefined,
  ): boolean {
    if (earlier.problem && earlier.problem.code !== "untrusted") return true;
    const mayReplace = rule.settings.relink || rule.settings.force;
    if (mayReplace && (problem || !missing)) return true;
    if (source !== earlier.source && !problem && !earlier.problem) {
      this.found.warnings.push(
        `${rule.file}: ${target} is linked to ${earlier.source} first, so the link to ${source} is skipped`,
      );
    }
    return false;
  }

  /**
   * Earlier rules have made a directory where this link is to be. Only `force` deletes that.
   * Returns whether the link can be made.
   */
  #clearDirectory({ target, rule }: Link, problem: Problem | undefined): boolean {
    if (!rule.settings.force || problem) {
      const message = `${target} cannot be a link, as an earlier rule puts something into it`;
      const hint = `drop one of the two from ${rule.file}`;
      this.found.unknown.push({
        path: target,
        problem: problem ?? { code: "nested", message, hint },
      });
      return false;
    }
    for (const claims of [this.links, this.directories, this.#parents]) {
      for (const path of claims.keys()) if (isWithin(path, target)) claims.delete(path);
    }
    return true;
  }

  /** Dotbot writes such a link through the directory's link, into the repo. dot does not. */
  #addInside(outer: Link, { target, source, rule }: Link, missing: Problem | undefined): void {
    const place = rebase(target, outer.target, outer.source);
    if (resolvesTo(place, source)) return;
    const problem: Problem = outer.problem ??
      missing ?? {
        code: "nested",
        message: `${target} lies below the link ${outer.target}, so it would be made at ${place}`,
        hint: `make it there yourself, as with \`ln -s ${shellPath(source)} ${shellPath(place)}\`, or drop it from ${rule.file}`,
      };
    this.found.unknown.push({ path: target, problem });
  }

  #whyNoSource({ source, rule }: Link): Problem | undefined {
    if (rule.settings["ignore-missing"] || this.#willExist(source)) return undefined;
    return (
      this.found.hiddenBy(source) ?? {
        code: "source-missing",
        message: `its source ${source} is ${lstat(source) ? "a link to nothing" : "not there"}`,
        hint: `put it there, or take ${rule.key} out of ${rule.file}`,
      }
    );
  }

  #whyNoParent({ target, rule }: Link): Problem | undefined {
    const parent = parentOf(target) ?? target;
    if (rule.settings.create || isDirectory(parent) || this.#willExist(parent)) return undefined;
    return {
      code: "config",
      message: `its directory ${parent} is not there, and the config does not create it`,
      hint: `make that directory, or give ${rule.key} \`create: true\` in ${rule.file}`,
    };
  }

  #willExist(path: Path): boolean {
    if (exists(path) || this.#parents.has(path) || this.directories.has(path)) return true;
    const link = this.#linkAtOrAbove(path);
    return link !== undefined && !link.problem && exists(rebase(path, link.target, link.source));
  }

  #linkAtOrAbove(path: Path): Link | undefined {
    const above = ancestorsOf(path).map((it) => this.links.get(it));
    return this.links.get(path) ?? above.find((link) => link !== undefined);
  }

  /** The rule's targets cannot be named, so whatever came from its source is unknown. */
  #fail(rule: LinkRule | CreateRule, problem: Problem): void {
    const name = rule.key.replace(/^[~/]+|\.\./g, "").replace(/\/+$/, "");
    const source = rule.type === "link" ? this.dotbot.spelling.knownPartOfSource(rule) : undefined;
    this.found.unknown.push({ path: joinPath(this.dotbot.repo.path, name), problem, source });
  }
}
