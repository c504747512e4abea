import type { Path } from "../../model/paths.js";
import type { Run } from "./runs.js";
import type { LinkSettings, ShellSettings, Task } from "./schema.js";

/** The task in which a rule is written. */
export interface Place {
  readonly file: Path;
  readonly task: number;
  readonly base: Path;
}

/** One item of a directive, with the defaults that hold for it. */
export type Rule = LinkRule | CreateRule | CleanRule | ShellRule | PluginRule;

export interface LinkRule extends Place {
  readonly type: "link";
  readonly key: string;
  readonly settings: LinkSettings;
}

export interface CreateRule extends Place {
  readonly type: "create";
  readonly key: string;
  readonly mode: number;
}

export interface CleanRule extends Place {
  readonly type: "clean";
  readonly key: string;
  readonly force?: boolean | undefined;
  readonly recursive?: boolean | undefined;
}

export interface ShellRule extends Place, ShellSettings {
  readonly type: "shell";
}

export interface PluginRule extends Place {
  readonly type: "plugin";
  readonly name: string;
}

export type Defaults = NonNullable<Task["defaults"]>;

export interface PlacedTask extends Place {
  readonly directives: Task;
  /** The defaults at its start. */
  readonly defaults: Defaults;
}

/** Dotbot sets this mode whatever the umask is. */
const DEFAULT_MODE = 0o777;

/** The tasks in dotbot's order. A config that several runs share counts once, but for its defaults. */
export function listTasks(
  runs: readonly Run[],
  tasksOf: (file: Path) => readonly Task[],
): PlacedTask[] {
  const seen = new Set<Path>();
  const placed: PlacedTask[] = [];
  for (const { configs, base } of runs) {
    let defaults: Defaults = {};
    for (const file of configs) {
      for (const [task, directives] of tasksOf(file).entries()) {
        if (!seen.has(file)) placed.push({ file, task, base, directives, defaults });
        defaults = defaultsAfter(directives, defaults);
      }
      seen.add(file);
    }
  }
  return placed;
}

/** A `defaults` directive replaces all earlier defaults, also those of other directives. */
export function defaultsAfter(task: Task, before: Defaults): Defaults {
  return task.names.includes("defaults") ? (task.defaults ?? {}) : before;
}

/** The defaults for one directive of a task. */
export function defaultsFor({ directives, defaults }: PlacedTask, name: string): Defaults {
  const earlier = directives.names.slice(0, directives.names.indexOf(name));
  return defaultsAfter({ ...directives, names: earlier }, defaults);
}

export function rulesOf(placed: PlacedTask): Rule[] {
  const { directives, defaults: _, ...place } = placed;
  return directives.names.flatMap((name): Rule[] => {
    const defaults = defaultsFor(placed, name);
    switch (name) {
      case "defaults":
      case "plugins":
        return [];
      case "link":
        return Object.entries(directives.link ?? {}).map(([key, own]) => {
          const settings = { ...defaults.link, ...own, path: own.path };
          return { ...place, type: name, key, settings };
        });
      case "create":
        return Object.entries(directives.create ?? {}).map(([key, own]) => {
          const mode = own?.mode ?? defaults.create?.mode ?? DEFAULT_MODE;
          return { ...place, type: name, key, mode };
        });
      case "clean":
        return Object.entries(directives.clean ?? {}).map(([key, own]) => {
          return { ...place, type: name, key, ...defaults.clean, ...own };
        });
      case "shell":
        return (directives.shell ?? []).map((own) => {
          return { ...place, type: name, ...defaults.shell, ...own };
        });
      default:
        return [{ ...place, type: "plugin", name }];
    }
  });
}
