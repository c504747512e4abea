import * as v from "valibot";
import { isMapping, type Mapping } from "../../formats/yaml.js";

const text = v.pipe(v.union([v.string(), v.number(), v.boolean()]), v.transform(String));

/** Early versions of dotdrop read YAML 1.1, in which these words are booleans. */
const word = v.pipe(
  v.string(),
  v.regex(/^(?:true|yes|on|false|no|off)$/i, "it must be true or false"),
  v.transform((typed) => /^(?:true|yes|on)$/i.test(typed)),
);
const flag = v.nullish(v.union([v.boolean(), word]));

const list = v.pipe(
  v.nullish(v.union([v.array(v.nullable(text)), text]), []),
  v.transform((items) => [items].flat().filter((item) => item !== null)),
);

/** An empty section is often written `[]`. */
function isTable(value: unknown): boolean {
  return isMapping(value) || (Array.isArray(value) && value.length === 0);
}

/**
 * A mapping with any keys. It goes through a Map, since valibot's `record` drops a key such as
 * `prototype`.
 */
function table<Output>(
  value: v.GenericSchema<unknown, Output>,
): v.GenericSchema<unknown, Record<string, Output>> {
  return v.nullish(
    v.pipe(
      v.custom<Mapping>(isTable, "it must be a mapping of names to values"),
      v.transform((mapping) => new Map(Object.entries(mapping))),
      v.map(v.string(), value),
      v.transform((entries) => Object.fromEntries(entries)),
    ),
    {},
  );
}

const variables = { variables: table(v.unknown()), dynvariables: table(v.nullable(text)) };
const ignores = { cmpignore: list, upignore: list, instignore: list };

export const SettingsSchema = v.object({
  dotpath: v.nullish(text, "dotfiles"),
  workdir: v.nullish(text, "~/.config/dotdrop"),
  create: flag,
  keepdot: flag,
  longkey: flag,
  key_prefix: flag,
  key_separator: v.nullish(text, "_"),
  ignoreempty: flag,
  ignore_missing_in_dotdrop: flag,
  template_dotfile_default: flag,
  link_dotfile_default: v.nullish(text, "nolink"),
  link_on_import: v.nullish(text),
  link_by_default: flag,
  default_actions: list,
  import_actions: list,
  import_configs: list,
  import_variables: list,
  func_file: list,
  filter_file: list,
  impignore: list,
  ...ignores,
});

/** These settings affect dotdrop's own output, prompts and backups, and no deployed file. */
export const SETTINGS_WITHOUT_EFFECT: readonly string[] = [
  "backup",
  "banner",
  "check_version",
  "chmod_on_import",
  "clear_workdir",
  "compare_workdir",
  "diff_command",
  "force_chmod",
  "minversion",
  "showdiff",
];

/** `link` and `chmod` are checked later, so that a bad one spoils only its own dotfile. */
export const DotfileSchema = v.object({
  src: v.nullish(text),
  dst: v.nullish(text),
  link: v.nullish(text),
  link_children: flag,
  chmod: v.nullish(text),
  template: flag,
  ignoreempty: flag,
  ignore_missing_in_dotdrop: flag,
  actions: list,
  trans: v.nullish(text),
  trans_read: v.nullish(text),
  trans_install: v.nullish(text),
  trans_write: v.nullish(text),
  trans_update: v.nullish(text),
  ...ignores,
});

export const ProfileSchema = v.object({
  dotfiles: list,
  include: list,
  import: list,
  actions: list,
  ...variables,
});

/** Before version 0.7 a profile was the bare list of its dotfiles. */
const profile = v.pipe(
  v.unknown(),
  v.transform((typed) => (Array.isArray(typed) ? { dotfiles: typed } : (typed ?? {}))),
  ProfileSchema,
);

export const ActionsSchema = v.object({
  actions: table(v.nullable(v.union([text, v.record(v.string(), text)]))),
});

export const VariablesSchema = v.object(variables);

/** A file that a profile's `import` names. */
export const DotfileListSchema = v.object({ dotfiles: list });

export const ConfigSchema = v.object({
  config: v.nullish(SettingsSchema, {}),
  dotfiles: table(DotfileSchema),
  profiles: table(profile),
  uservariables: table(v.nullable(text)),
  trans: table(text),
  trans_read: table(text),
  trans_install: table(text),
  trans_write: table(text),
  trans_update: table(text),
  ...ActionsSchema.entries,
  ...variables,
});

export type DotdropSettings = v.InferOutput<typeof SettingsSchema>;
export type DotfileSpec = v.InferOutput<typeof DotfileSchema>;
export type ProfileSpec = v.InferOutput<typeof ProfileSchema>;
export type VariableBlock = v.InferOutput<typeof VariablesSchema>;
export type ConfigSpec = v.InferOutput<typeof ConfigSchema>;
