import { DotError, type Problem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { requireInsideRepo } from "../../system/read.js";
import { readConfig, type Text } from "../../text/encoding.js";
import type { LayoutContext, Shell } from "../layout.js";
import { Notes } from "../notes.js";
import { findConfigs, findScript, textOf } from "./locate.js";
import { type LinkRule, listTasks, rulesOf } from "./rules.js";
import { type Choice, chooseRuns } from "./runs.js";
import type { Task } from "./schema.js";
import { readInstallScript } from "./script/calls.js";
import { environmentFor, Spelling } from "./spelling.js";

/** A dotbot repo with its configs read, as this host sees it. */
export interface DotbotRepo extends Choice {
  readonly repo: Repo;
  /** The configs that this host uses. */
  readonly configs: ReadonlyMap<Path, Config>;
  /** The links of the configs that it does not use. */
  readonly foreignRules: readonly LinkRule[];
  /** The variables that the install script gives to dotbot. */
  readonly exports: Readonly<Record<string, string>>;
  readonly spelling: Spelling;
  readonly notes: Notes;
  readonly shell: Shell;
}

export interface Config {
  readonly source: Text;
  readonly tasks: readonly Task[];
}

export async function openDotbot(repo: Repo, context: LayoutContext): Promise<DotbotRepo> {
  const inherited = environmentFor(repo);
  const path = findScript(repo.path);
  if (path) context.requireContent(path);
  const script = path && readInstallScript(textOf(path), repo.path, inherited);
  const exports = script?.exports ?? {};
  const choice = chooseRuns(repo, context.profile.name, script);

  const configs = new Map<Path, Config>();
  for (const file of new Set(choice.runs.flatMap((run) => run.configs))) {
    configs.set(file, await loadConfig(repo, file, context));
  }
  const foreignRules: LinkRule[] = [];
  for (const file of findConfigs(repo.path).filter((it) => !configs.has(it))) {
    // A fault in another host's config is for that host to report.
    const config = await loadConfig(repo, file, context).catch(() => undefined);
    const run = { configs: [file], base: choice.runs[0]?.base ?? repo.path };
    const rules = listTasks([run], () => config?.tasks ?? []).flatMap(rulesOf);
    foreignRules.push(...rules.filter((rule) => rule.type === "link"));
  }
  const lookup = (name: string): string | undefined =>
    Object.hasOwn(exports, name) ? exports[name] : inherited(name);
  return {
    ...choice,
    problem: choice.problem ?? emptiedProblem(configs),
    repo,
    configs,
    foreignRules,
    exports,
    spelling: new Spelling(repo, lookup),
    notes: new Notes({ repo, destination: repo.target }),
    shell: context.shell,
  };
}

/** A failed write can empty a config, and must not make a leftover of every link. */
function emptiedProblem(configs: ReadonlyMap<Path, Config>): Problem | undefined {
  const [first] = configs.keys();
  if (!first || [...configs.values()].some(({ source }) => source.text.trim() !== ""))
    return undefined;
  const hint = "bring it back, such as with `git restore`; a config that links nothing is `[]`";
  return { code: "config", message: `${first} is empty`, hint };
}

async function loadConfig(repo: Repo, file: Path, context: LayoutContext): Promise<Config> {
  const isNamedByUser = file === repo.config || repo.packages?.includes(file);
  if (!repo.trusted && !isNamedByUser) requireInsideRepo(file, repo.path);
  const source = readConfig(file);
  if (!source) {
    const hint = `put it there, or name this host's configs: \`dot repo add ${shellPath(repo.path)} --config <file>\``;
    throw new DotError("config", `the config ${file} is not there`, hint);
  }
  context.requireContent(file);
  const parse = async (): Promise<Task[]> => (await import("./schema.js")).parseTasks(file, source);
  return { source, tasks: await context.cached(`dotbot ${file}`, source.text, parse) };
}
