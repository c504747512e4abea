import type { ActionSpec, Config, Members } from "./config.js";
import type { ConfigFile } from "./config-file.js";
import { ALL, type Profiles } from "./profiles.js";
import { ActionsSchema, type ConfigSpec, DotfileListSchema } from "./schema.js";

/** One config's own part, and the configs that it imports. Where names clash, the last one wins. */
export interface Parts
  extends Pick<Config, "file" | "directory" | "dotpath" | "workdir" | "variables"> {
  readonly spec: ConfigSpec;
  readonly profiles: Profiles;
  readonly imported: readonly Config[];
  /** The files that the lines of an import list name. */
  open(imports: readonly string[]): Promise<ConfigFile[]>;
}

/** A config's own dotfiles, actions and transformations outrank the imported; profiles add up. */
export async function mergeConfig(parts: Parts): Promise<Config> {
  const { spec, imported, profiles, open, ...place } = parts;
  const merged = <T>(
    pick: (other: Config) => ReadonlyMap<string, T>,
    ...own: Record<string, T>[]
  ): Map<string, T> =>
    new Map([...imported.flatMap((other) => [...pick(other)]), ...own.flatMap(Object.entries)]);
  const actionFiles = [place.file, ...(await open(spec.config.import_actions))];
  const config: Config = {
    ...place,
    settings: spec.config,
    dotfiles: merged((other) => other.dotfiles),
    actions: merged((other) => other.actions, ...actionFiles.map(collectActions)),
    transforms: {
      install: merged(
        (other) => other.transforms.install,
        spec.trans,
        spec.trans_read,
        spec.trans_install,
      ),
      update: merged((other) => other.transforms.update, spec.trans_write, spec.trans_update),
    },
    profiles: new Set([
      ...Object.keys(spec.profiles),
      ...imported.flatMap((other) => [...other.profiles]),
    ]),
    members: (profile) => resolveMembers(profile, parts, [...config.dotfiles.keys()]),
  };
  for (const [key, dotfile] of Object.entries(spec.dotfiles)) {
    config.dotfiles.set(key, { key, spec: dotfile, config });
  }
  return config;
}

async function resolveMembers(
  profile: string,
  { profiles, imported, open }: Parts,
  all: readonly string[],
): Promise<Members> {
  const shares: Members[] = [];
  for (const name of profiles.reach(profile)) {
    for (const other of imported) shares.push(await other.members(name));
    const own = profiles.get(name);
    if (!own) continue;
    const lists = (await open(own.import)).reverse();
    shares.push(...lists.map((list) => ({ ...list.check(DotfileListSchema), actions: [] })), own);
  }
  const keys = new Set(shares.flatMap(({ dotfiles }) => dotfiles));
  return {
    dotfiles: keys.has(ALL) || profile === ALL ? all : [...keys],
    actions: [...new Set(shares.flatMap(({ actions }) => actions))],
  };
}

/** An action that is under neither `pre` nor `post` runs after. */
function collectActions(file: ConfigFile): Record<string, ActionSpec> {
  const actions = Object.entries(file.check(ActionsSchema).actions).flatMap(([key, value]) => {
    const group = typeof value === "string" ? { [key]: value } : (value ?? {});
    const when = key === "pre" && group === value ? "pre" : "post";
    return Object.entries(group).map(([name, command]) => [name, { when, command }] as const);
  });
  return Object.fromEntries(actions);
}
