import type { Entry } from "../../model/entry.js";
import { groupBy } from "../../model/group-by.js";
import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shortList } from "../../model/short-list.js";
import { lstat } from "../../system/read.js";
import { MODES_FILE } from "../detect.js";
import { sourcesIn } from "../entry-collector.js";
import type { LayoutContext, LayoutResult } from "../layout.js";
import { findDanglingLinks } from "./clean.js";
import { type DotbotRepo, openDotbot } from "./dotbot-repo.js";
import { entriesFor, isOwnSource } from "./entries.js";
import { linksElsewhere } from "./links.js";
import { type LinkRule, listTasks, type PluginRule, type Rule, rulesOf } from "./rules.js";
import { listProfiles } from "./runs.js";
import { listSteps, type PlacedCommand } from "./shell.js";
import { orElse } from "./spelling.js";
import { Targets } from "./targets.js";

export async function readDotbot(repo: Repo, context: LayoutContext): Promise<LayoutResult> {
  const dotbot = await openDotbot(repo, context);
  const { configs, notes, spelling } = dotbot;
  const rules = listTasks(dotbot.runs, (file) => configs.get(file)?.tasks ?? []).flatMap(rulesOf);

  const targets = new Targets(dotbot);
  const commands: PlacedCommand[] = [];
  const last = rules.findLastIndex(({ type }) => type === "link" || type === "create");
  for (const [index, rule] of rules.entries()) {
    if (rule.type === "link") targets.link(rule);
    if (rule.type === "create") targets.create(rule);
    if (rule.type === "shell")
      commands.push({ rule, position: targets.order.length, before: index < last });
  }
  const { found, directories } = targets;
  found.warnings.push(...dotbot.warnings, ...skipWarnings(rules));
  if (dotbot.problem) found.unknown.push({ path: repo.target, problem: dotbot.problem });
  const entries = listEntries(dotbot, targets);

  return {
    ...found.collected(),
    entries,
    directories: [...directories.keys()],
    directoryModes: new Map(
      [...directories].flatMap(([path, mode]) => (mode === undefined ? [] : [[path, mode]])),
    ),
    profiles: listProfiles(repo),
    manifest: [...configs.keys()][0] ?? null,
    configFiles: [...configs.keys(), notes.file],
    ignores: (target) => notes.covers("untracked", target),
    ignoreRules: () =>
      notes
        .pathsOf("untracked")
        .map((path) => ({ directory: repo.target, rule: relativePath(path, repo.target) })),
    sources: () => [
      ...new Set([
        ...entries.flatMap(({ source, origin }) =>
          source && origin.type === "file" ? source : [],
        ),
        ...filesOf(dotbot, [...targets.skipped, ...dotbot.foreignRules, ...failedRules(targets)]),
      ]),
    ],
    orphans: () =>
      rules.flatMap((rule) =>
        rule.type === "clean"
          ? orElse(() => findDanglingLinks(spelling.target(rule), rule), [])
          : [],
      ),
    steps: () => listSteps(dotbot, commands, targets.order),
    needsTrust: () => [
      ...rules.flatMap(describeCommand),
      ...[...directories.keys()]
        .filter((it) => !isWithin(it, repo.target))
        .map((it) => `the directory ${it}`),
    ],
    edit: async () => new (await import("./editor.js")).DotbotEditor(dotbot, targets, entries),
  };
}

function listEntries({ repo, notes }: DotbotRepo, { links, found }: Targets): Entry[] {
  const own = [notes.file, joinPath(repo.path, MODES_FILE)];
  return [...links.values()]
    .filter(({ source }) => !own.includes(source))
    .flatMap((link) => entriesFor(repo, link, found))
    .filter(({ target }) => links.has(target) || !notes.covers("untracked", target))
    .map((entry) =>
      notes.covers("allow-secret", entry.target) ? { ...entry, allowSecret: true } : entry,
    );
}

function failedRules({ links }: Targets): LinkRule[] {
  return [...new Set([...links.values()].flatMap(({ rule, problem }) => (problem ? rule : [])))];
}

/** The files of the repo that these rules link. */
function filesOf(dotbot: DotbotRepo, rules: readonly LinkRule[]): Path[] {
  return linksElsewhere(dotbot, rules)
    .filter(({ source }) => lstat(source) && isOwnSource(dotbot.repo, source))
    .flatMap(({ source }) => (lstat(source)?.isDirectory() ? sourcesIn([source]) : source));
}

/** Dotbot takes a link that is not indented for a directive too. */
function skipWarnings(rules: readonly Rule[]): string[] {
  const reasonFor = ({ name }: PluginRule): string =>
    /^[~$/]/.test(name)
      ? "the paths that are not indented below their directive"
      : "the directives that need a plugin of dotbot";
  const skipped = groupBy(
    rules.filter((rule) => rule.type === "plugin"),
    reasonFor,
  );
  return [...skipped].map(([reason, all]) => {
    const where = shortList([...new Set(all.map(({ file }) => file))], 1);
    return `${where}: skipped ${reason}: ${[...new Set(all.map(({ name }) => name))].join(", ")}`;
  });
}

function describeCommand(rule: Rule): string[] {
  if (rule.type === "shell") return [`the command \`${rule.command.trim()}\``];
  return rule.type === "link" && rule.settings.if
    ? [`the condition \`${rule.settings.if.trim()}\``]
    : [];
}
