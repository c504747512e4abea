import { expand, toPath } from "../../disk/home.js";
import { stat } from "../../disk/read.js";
import { DotError } from "../../model/errors.js";
import { joinPath, type Path, parentOf } from "../../model/paths.js";
import { systemVariables } from "./builtins.js";
import type { ActionSpec, Config, Members } from "./config.js";
import type { ConfigFile } from "./config-file.js";
import { importedFiles } from "./imports.js";
import type { Scope } from "./jinja.js";
import type { Loader } from "./loader.js";
import { ALL, Profiles } from "./profiles.js";
import { pythonFunctions } from "./python.js";
import {
  ActionsSchema,
  ConfigSchema,
  DotfileListSchema,
  type Settings,
  VariablesSchema,
} from "./schema.js";
import { unknownKeys } from "./unknown-keys.js";
import { definitionsOf, resolveVariables, unanswered } from "./variables.js";

interface Selection {
  readonly profile: string;
  /** What the importing configs include in that profile. */
  readonly included: readonly string[];
  readonly importers: readonly Path[];
}

/** Reads a config in dotdrop's order of steps, which decides the variables that each string sees. */
export async function loadConfig(
  path: Path,
  selection: Selection,
  loader: Loader,
): Promise<Config> {
  const { jinja } = loader;
  const file = await loader.open(path);
  const spec = file.check(ConfigSchema);
  const settings = spec.config;
  const directory = parentOf(path) ?? loader.directory;
  const workdir = toPath(process.env.DOTDROP_WORKDIR || settings.workdir, directory);
  let dotpath = toPath(settings.dotpath, directory);
  for (const warning of unknownKeys(file)) loader.warnings.add(warning);
  loadPython(settings, directory, dotpath, loader);

  const builtin: Scope = {
    profile: () => selection.profile,
    _dotdrop_cfgpath: () => expand(path),
    _dotdrop_dotpath: () => expand(dotpath),
    _dotdrop_workdir: () => expand(workdir),
  };
  let scope = builtin;
  const add = (variables: Scope): void => {
    scope = { ...scope, ...variables, ...builtin };
    if (selection.importers.length === 0) jinja.fallback = { ...systemVariables(), ...scope };
  };
  const renderer = (seen: Scope) => (text: string) => jinja.render(text, seen, path);

  add(resolveVariables(definitionsOf(spec, file), scope, loader));
  const profiles = new Profiles(file, spec.profiles, renderer(scope));
  const ofProfile = [selection.profile, ...selection.included].flatMap((name) =>
    profiles.definitions(name),
  );
  for (const commands of [false, true]) {
    const group = ofProfile.filter(({ isCommand }) => isCommand === commands);
    add(resolveVariables(group, scope, loader));
  }
  // The profile's variables outrank all that is imported.
  const pinned = Object.fromEntries(
    Object.entries(scope).filter(([name]) => ofProfile.some((it) => it.name === name)),
  );

  const render = renderer(scope);
  const pathsOf = (imports: readonly string[]): Path[] =>
    imports.flatMap((line) => importedFiles(render(line), path));
  const open = (imports: readonly string[]): Promise<ConfigFile[]> =>
    Promise.all(pathsOf(imports).map(loader.open));
  dotpath = toPath(render(settings.dotpath), directory);
  for (const imported of await open(settings.import_variables)) {
    add({ ...variablesOf(imported, builtin, loader), ...pinned });
  }

  const included = [...new Set([...selection.included, ...profiles.includesOf(selection.profile)])];
  const importers = [...selection.importers, path];
  const imported: Config[] = [];
  for (const other of pathsOf(settings.import_configs)) {
    if (importers.includes(other)) throw importCycle([...importers, other]);
    const config = await loadConfig(other, { ...selection, included, importers }, loader);
    imported.unshift(config);
    add({ ...config.variables, ...pinned });
  }
  add({ ...(await userVariables(spec.uservariables, directory, builtin, loader)), ...scope });

  const merged = <T>(
    pick: (config: Config) => Iterable<[string, T]>,
    own: Record<string, T>,
  ): Map<string, T> =>
    new Map([...imported.flatMap((other) => [...pick(other)]), ...Object.entries(own)]);
  const actionFiles = [file, ...(await open(settings.import_actions))];
  const config: Config = {
    file,
    directory,
    settings,
    dotpath,
    workdir,
    variables: scope,
    dotfiles: merged((other) => other.dotfiles, {}),
    actions: merged((other) => other.actions, Object.fromEntries(actionFiles.flatMap(actionsOf))),
    transforms: {
      install: merged((other) => other.transforms.install, {
        ...spec.trans,
        ...spec.trans_read,
        ...spec.trans_install,
      }),
      update: merged((other) => other.transforms.update, {
        ...spec.trans_write,
        ...spec.trans_update,
      }),
    },
    profiles: new Set([
      ...Object.keys(spec.profiles),
      ...imported.flatMap((other) => [...other.profiles]),
    ]),
    async members(profile) {
      const parts: Members[] = [];
      for (const name of profiles.reach(profile)) {
        for (const other of imported) parts.push(await other.members(name));
        const own = profiles.get(name);
        for (const list of (await open(own?.import ?? [])).reverse()) {
          parts.push({ ...list.check(DotfileListSchema), actions: [] });
        }
        if (own) parts.push(own);
        if (selection.importers.length === 0 && name !== profile && !config.profiles.has(name)) {
          loader.warnings.add(`${path}: the included profile "${name}" is not defined`);
        }
      }
      const keys = new Set(parts.flatMap(({ dotfiles }) => dotfiles));
      return {
        dotfiles: [...(keys.has(ALL) || profile === ALL ? config.dotfiles.keys() : keys)],
        actions: [...new Set(parts.flatMap(({ actions }) => actions))],
      };
    },
  };
  for (const [key, dotfile] of Object.entries(spec.dotfiles)) {
    config.dotfiles.set(key, { key, spec: dotfile, config });
  }
  for (const name of [selection.profile, ...selection.included]) {
    for (const key of (await config.members(name)).dotfiles) {
      const declaration = config.dotfiles.get(key);
      if (declaration) declaration.usedBy ??= config;
    }
  }
  return config;
}

function loadPython(settings: Settings, directory: Path, dotpath: Path, loader: Loader): void {
  const { jinja, shell } = loader;
  const load = (files: readonly string[]) =>
    files.map((file) => pythonFunctions(loader.allow(toPath(file, directory)), dotpath, shell));
  Object.assign(jinja.functions, ...load(settings.func_file));
  Object.assign(jinja.filters, ...load(settings.filter_file));
}

/** An imported file sees its own variables, and not those of the config that imports it. */
function variablesOf(file: ConfigFile, builtin: Scope, loader: Loader): Scope {
  return resolveVariables(definitionsOf(file.check(VariablesSchema), file), builtin, loader);
}

/** dot does not prompt for them. It reads the file in which dotdrop saves the answers. */
async function userVariables(
  prompts: Readonly<Record<string, string | null>>,
  directory: Path,
  builtin: Scope,
  loader: Loader,
): Promise<Scope> {
  if (Object.keys(prompts).length === 0) return {};
  const answers = joinPath(directory, "uservariables.yaml");
  const answered = stat(answers) && variablesOf(await loader.open(answers), builtin, loader);
  return { ...unanswered(prompts, answers), ...answered };
}

function actionsOf(file: ConfigFile): [string, ActionSpec][] {
  return Object.entries(file.check(ActionsSchema).actions).flatMap(
    ([key, value]): [string, ActionSpec][] => {
      if (typeof value === "string") return [[key, { when: "post", command: value }]];
      const when = key === "pre" ? "pre" : "post";
      return Object.entries(value ?? {}).map(([name, command]) => [name, { when, command }]);
    },
  );
}

function importCycle(paths: readonly Path[]): DotError {
  return new DotError(
    "config",
    `configs import each other in a cycle: ${paths.join(" → ")}`,
    `remove the last from the \`import_configs\` of ${paths.at(-2)}`,
  );
}
