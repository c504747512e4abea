import type { DotError } from "../../model/errors.js";
import { joinPath, type Path, parentOf } from "../../model/paths.js";
import { expand, toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { stat } from "../../system/read.js";
import { systemVariables } from "./builtins.js";
import type { Config } from "./config.js";
import type { ConfigFile } from "./config-file.js";
import type { Loader } from "./file-loader.js";
import { importedFiles } from "./imports.js";
import type { TemplateVariables } from "./jinja.js";
import { mergeConfig } from "./merge.js";
import { Profiles } from "./profiles.js";
import { pythonFunctions } from "./python.js";
import { ConfigSchema, type DotdropSettings, VariablesSchema } from "./schema.js";
import { unknownKeys } from "./unknown-keys.js";
import { collectDefinitions, resolveVariables, unanswered } from "./variables.js";

interface Selection {
  readonly profile: string;
  /** What the importing configs include in that profile. */
  readonly included: readonly string[];
  /** The configs that were begun so far. */
  readonly loaded: Set<Path>;
}

/** Reads a config in dotdrop's order of steps, which decides the variables that each string sees. */
export async function loadConfig(
  path: Path,
  selection: Selection,
  loader: Loader,
): Promise<Config> {
  const { jinja } = loader;
  const isMain = selection.loaded.size === 0;
  selection.loaded.add(path);
  const file = await loader.open(path);
  const spec = file.check(ConfigSchema);
  const settings = spec.config;
  const directory = parentOf(path) ?? loader.directory;
  const workdir = toPath(env().DOTDROP_WORKDIR || settings.workdir, directory);
  let dotpath = toPath(settings.dotpath, directory);
  for (const warning of unknownKeys(file)) loader.warnings.add(warning);
  loadPython(settings, directory, dotpath, loader);

  const builtin: TemplateVariables = {
    ...loader.ofHost,
    profile: () => selection.profile,
    _dotdrop_cfgpath: () => expand(path),
    _dotdrop_dotpath: () => expand(dotpath),
    _dotdrop_workdir: () => expand(toPath(settings.workdir, directory)),
  };
  let scope = builtin;
  const add = (variables: TemplateVariables): void => {
    scope = { ...scope, ...variables, ...builtin };
    if (isMain) jinja.fallback = { ...systemVariables(), ...scope };
  };
  const renderer = (seen: TemplateVariables) => (text: string) =>
    jinja.render(text, seen, `${path}, in "${text}"`);

  add(resolveVariables(collectDefinitions(spec, file), scope, loader));
  const profiles = new Profiles(file, spec.profiles, renderer(scope));
  const chosen = [selection.profile, ...selection.included];
  const ofProfile = chosen.flatMap((name) => profiles.definitions(name));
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
    imports.flatMap((line) => importedFiles(render(line), path, loader.allow));
  const open = (imports: readonly string[]): Promise<ConfigFile[]> =>
    Promise.all(pathsOf(imports).map(loader.open));
  dotpath = toPath(render(settings.dotpath), directory);
  for (const imported of await open(settings.import_variables)) {
    add({ ...resolveFileVariables(imported, builtin, loader), ...pinned });
  }

  const included = [...new Set([...selection.included, ...profiles.includesOf(selection.profile)])];
  const imported: Config[] = [];
  for (const other of pathsOf(settings.import_configs)) {
    if (selection.loaded.has(other)) throw importedTwice(other, file);
    const config = await loadConfig(other, { ...selection, included }, loader);
    imported.unshift(config);
    add({ ...config.variables, ...pinned });
  }
  add({ ...(await userVariables(spec.uservariables, directory, builtin, loader)), ...scope });

  const place = { file, directory, dotpath, workdir, variables: scope };
  const config = await mergeConfig({ ...place, spec, profiles, imported, open });
  await claimDotfiles(config, chosen);
  for (const name of isMain ? profiles.reach(selection.profile).slice(1) : []) {
    if (!config.profiles.has(name))
      loader.warnings.add(`${path}: the included profile "${name}" is not defined`);
  }
  return config;
}

async function claimDotfiles(config: Config, profiles: readonly string[]): Promise<void> {
  for (const name of profiles) {
    for (const key of (await config.members(name)).dotfiles) {
      const declaration = config.dotfiles.get(key);
      if (declaration) declaration.usedBy ??= config;
    }
  }
}

function loadPython(
  settings: DotdropSettings,
  directory: Path,
  dotpath: Path,
  loader: Loader,
): void {
  const paths = (files: readonly string[]): Path[] =>
    files.map((file) => loader.allow(toPath(file, directory)));
  const code = { functions: paths(settings.func_file), filters: paths(settings.filter_file) };
  for (const kind of ["functions", "filters"] as const) {
    const found = code[kind].map((file) => pythonFunctions(file, { ...code, dotpath }, loader));
    Object.assign(loader.jinja[kind], ...found);
  }
}

/** An imported file sees its own variables, and not those of the config that imports it. */
function resolveFileVariables(
  file: ConfigFile,
  builtin: TemplateVariables,
  loader: Loader,
): TemplateVariables {
  return resolveVariables(collectDefinitions(file.check(VariablesSchema), file), builtin, loader);
}

/**
 * The answers to `uservariables`. dot does not prompt for them: it reads the file in which dotdrop
 * saves them.
 */
async function userVariables(
  prompts: Readonly<Record<string, string | null>>,
  directory: Path,
  builtin: TemplateVariables,
  loader: Loader,
): Promise<TemplateVariables> {
  if (Object.keys(prompts).length === 0) return {};
  const answers = joinPath(directory, "uservariables.yaml");
  const answered =
    stat(answers) && resolveFileVariables(await loader.open(answers), builtin, loader);
  return { ...unanswered(prompts, answers), ...answered };
}

function importedTwice(path: Path, importer: ConfigFile): DotError {
  return importer.errorAt(
    ["config", "import_configs"],
    `${path} is imported more than once`,
    "remove one of its imports",
  );
}
