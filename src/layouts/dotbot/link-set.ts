import {
  isWithin,
  joinPath,
  type Path,
  parentOf,
  rebase,
  relativePath,
} from "../../model/paths.js";
import { cannotHold } from "../errors.js";
import type { DotbotRepo } from "./dotbot-repo.js";
import { Draft, isSameRule } from "./draft.js";
import { isOwnSource } from "./entries.js";
import { hasWildcard, placeOf } from "./glob.js";
import { isGlob, type Link, linksElsewhere } from "./links.js";
import { linkByGlob, nameForSource } from "./placement.js";
import type { CreateRule, LinkRule } from "./rules.js";
import type { LinkSettings } from "./schema.js";
import { orElse } from "./spelling.js";
import type { Targets } from "./targets.js";

/** This host's links while a repo is edited. Each change to them is also written into the draft. */
export class LinkSet {
  readonly draft: Draft;
  readonly #links: Map<Path, Link>;
  readonly #skipped: readonly LinkRule[];
  /** The sources that other hosts link. */
  readonly #foreign: readonly Path[];

  constructor(
    private readonly dotbot: DotbotRepo,
    { links, skipped }: Targets,
  ) {
    this.draft = new Draft(dotbot);
    this.#links = new Map(links);
    this.#skipped = skipped;
    this.#foreign = linksElsewhere(dotbot, [...skipped, ...dotbot.foreignRules]).map(
      (it) => it.source,
    );
  }

  at(target: Path): Link | undefined {
    return this.#links.get(target);
  }

  within(directory: Path): Link[] {
    return [...this.#links.values()].filter(({ target }) => isWithin(target, directory));
  }

  uses(source: Path): boolean {
    const sources = [...this.#foreign, ...this.within("/").map((it) => it.source)];
    return sources.some((it) => isWithin(source, it) && isOwnSource(this.dotbot.repo, it));
  }

  /** The link that a glob with these settings would make for a new source. */
  byGlob(target: Path, isDirectory: boolean, asked: LinkSettings = {}): Link | undefined {
    return this.#rules()
      .filter((rule) => rule.type === "link")
      .filter(({ settings }) => !asked.type || settings.type === asked.type)
      .filter(({ settings }) => !asked.if || settings.if === asked.if)
      .filter(({ settings }) => !isDirectory || settings.type !== "hardlink")
      .map((rule) => linkByGlob(this.dotbot, rule, target, isDirectory))
      .findLast((link) => link && (link.rule.settings.create || this.#hasParent(link)));
  }

  /** Links a target to a new source, by a glob if one takes it. */
  add(target: Path, isDirectory: boolean, settings: LinkSettings): Link {
    const link = this.byGlob(target, isDirectory, settings);
    if (!link) return this.addRule(target, { ...settings, path: this.#newSource(target) });
    this.#links.set(target, link);
    return link;
  }

  addRule(target: Path, settings: LinkSettings): Link {
    const rule = this.draft.addLink(target, settings);
    const written = this.dotbot.spelling.source(rule);
    const link = { rule, target, written, source: placeOf(written, rule.base) };
    this.#links.set(target, link);
    return link;
  }

  /** Adds the rule that links each file of a source directory. */
  addGlob(directory: Path, settings: LinkSettings, source = this.#newSource(directory)): LinkRule {
    if (hasWildcard(source))
      throw cannotHold(
        this.dotbot.repo,
        `a glob for ${directory}, which has a wildcard in its name`,
      );
    return this.draft.addLink(directory, { ...settings, path: `${source}/**`, glob: true });
  }

  /** Gives a link another type. With `files`, a directory's link gives way to one for each of those. */
  convert(link: Link, type: "symlink" | "hardlink", files?: readonly Path[]): void {
    const { rule, target, source } = link;
    if (!files && !this.#isMatch(link)) {
      this.#links.set(target, { ...link, rule: this.draft.change(rule, { type }) });
      return;
    }
    if (this.#isMatch(link)) this.draft.exclude(link);
    else this.draft.remove(rule);
    this.#links.delete(target);
    const settings = { type, if: rule.settings.if ?? null, relative: rule.settings.relative };
    const path = relativePath(source, this.draft.base);
    if (!files) {
      this.addRule(target, { ...settings, path });
      return;
    }
    const glob = this.addGlob(target, settings, path);
    for (const file of files) {
      const written = joinPath(path, relativePath(file, target));
      this.#links.set(file, {
        rule: glob,
        target: file,
        written,
        source: rebase(file, target, source),
      });
    }
  }

  /** Drops the links and directories at and below a path. A glob needs no `exclude` for a source that is deleted. */
  remove(path: Path): void {
    const [rules, links] = [this.#rulesWithin(path), this.within(path)];
    for (const { rule } of rules) this.draft.remove(rule);
    for (const { target } of links) this.#links.delete(target);
    for (const link of links) {
      const ruleStays = !rules.some(
        ({ rule }) => rule.type === "link" && isSameRule(rule, link.rule),
      );
      const sourceStays = this.uses(link.source) || !isOwnSource(this.dotbot.repo, link.source);
      if (ruleStays && sourceStays) this.draft.exclude(link);
    }
  }

  /** A rule gets the new target and keeps its source. A glob's single match gets a new source. */
  move(from: Path, to: Path, directories: ReadonlySet<Path>): void {
    for (const { rule, target } of this.#rulesWithin(from)) {
      const newTarget = rebase(target, from, to);
      const moved = this.draft.retarget(
        rule.type === "link" ? this.#madeMovable(rule, newTarget) : rule,
        newTarget,
      );
      if (rule.type !== "link" || moved.type !== "link") continue;
      for (const link of this.within(from).filter((it) => isSameRule(it.rule, rule))) {
        const path = rebase(link.target, from, to);
        this.#links.delete(link.target);
        this.#links.set(path, { ...link, rule: moved, target: path });
      }
    }
    const matches = this.within(from);
    this.remove(from);
    for (const { target, source, rule } of matches) {
      const { type = "symlink", if: condition = null } = rule.settings;
      const settings = { if: condition, ...(type === "hardlink" && { type }) };
      if (isOwnSource(this.dotbot.repo, source))
        this.add(rebase(target, from, to), directories.has(target), settings);
      else this.addRule(rebase(target, from, to), { ...settings, path: source });
    }
  }

  /** Spells out what a rule takes from its present target: its source's name, and a directory that is there. */
  #madeMovable(rule: LinkRule, target: Path): LinkRule {
    const { repo, spelling } = this.dotbot;
    const { path, create, glob } = rule.settings;
    const hasParent = !glob && parentOf(target) === repo.target;
    const added = {
      ...(path == null && { path: spelling.source(rule) }),
      ...(!create && !hasParent && { create: true }),
    };
    return Object.keys(added).length > 0 ? this.draft.change(rule, added) : rule;
  }

  #rules(): (LinkRule | CreateRule)[] {
    return this.draft.rules().flatMap((rule) => {
      const holds = rule.type === "link" && !this.#skipped.some((it) => isSameRule(it, rule));
      return holds || rule.type === "create" ? rule : [];
    });
  }

  #rulesWithin(path: Path): { rule: LinkRule | CreateRule; target: Path }[] {
    return this.#rules().flatMap((rule) => {
      const target = orElse(() => this.dotbot.spelling.target(rule), undefined);
      return target && isWithin(target, path) ? { rule, target } : [];
    });
  }

  /** Whether a link's directory is the one that its rule names, which the rule's other links need too. */
  #hasParent({ rule, target }: Link): boolean {
    return parentOf(target) === this.dotbot.spelling.target(rule);
  }

  #isMatch({ rule }: Link): boolean {
    return isGlob(rule, this.dotbot.spelling.source(rule));
  }

  #newSource(target: Path): string {
    const own = this.draft.rules().filter((rule) => rule.type === "link");
    const rules = [...own, ...this.dotbot.foreignRules];
    return nameForSource(this.dotbot, target, this.draft.base, rules, this.within("/"));
  }
}
