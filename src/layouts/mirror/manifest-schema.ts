import * as v from "valibot";
import {
  isMapping,
  type Mapping,
  parseYaml,
  type YamlFile,
  yamlError,
} from "../../formats/yaml.js";
import { checkYaml } from "../../formats/yaml-schema.js";
import { FORMAT_NAMES } from "../../model/part.js";
import { METHODS } from "../../model/repo.js";
import { suggest } from "../../model/suggest.js";
import type { Text } from "../../text/encoding.js";
import { checkSetupKeys } from "./setup-checks.js";
import { impossibleValue, SYSTEMS } from "./systems.js";
import { switchesIn, withMarkedFloats } from "./typed-values.js";
import { checkYamlPitfalls } from "./yaml-pitfalls.js";

export const YAML_OPTIONS = { octalKeys: ["mode"], inlineFrom: 2 } as const;

const MAPPING_HINT = "write it as `key: value` lines, or as { key: value }";

/** YAML reads a bare `true` or `2024` as something else, where people mean the word. */
const word = v.pipe(
  v.union([v.string(), v.number(), v.boolean()], "write one piece of text, in quotes if need be"),
  v.transform(String),
);
const flag = v.boolean("write true or false");
const path = v.pipe(
  v.string("write a path"),
  v.regex(/^[^\0]+$/, "write a path"),
  v.check((text) => !/^\$\{?HOME\b/.test(text), "write ~ for home: variables are not expanded"),
);

/** A list, where a lone item needs no brackets. */
function listOf<Item extends v.GenericSchema>(
  item: Item,
): v.GenericSchema<unknown, v.InferOutput<Item>[]> {
  const wrap = (input: unknown): unknown[] => (input === null ? [] : [input].flat());
  return v.pipe(v.unknown(), v.transform(wrap), v.array(item));
}

/**
 * Reads an empty value as an empty mapping, and refuses a list, which valibot would accept as an
 * object.
 */
function mapping<Schema extends v.GenericSchema<Record<string, unknown>>>(
  schema: Schema,
): v.GenericSchema<unknown, v.InferOutput<Schema>> {
  const checked = v.pipe(
    v.custom<Mapping | null>((input) => input === null || isMapping(input), MAPPING_HINT),
    v.transform((input) => input ?? {}),
    schema,
  );
  // `wrapped` keeps the schema's keys visible to the code that suggests a key for a mistyped one.
  return Object.assign(checked, { wrapped: schema });
}

function mapOf<Value extends v.GenericSchema>(
  value: Value,
  key: v.GenericSchema<string> = v.string(),
): v.GenericSchema<unknown, Record<string, v.InferOutput<Value>>> {
  return mapping(v.record(key, value));
}

const MODE_HINT = 'write three or four octal digits, such as "0600"';
const mode = v.pipe(
  v.string(MODE_HINT),
  v.regex(/^(?:0o?)?[0-7]{3,4}$/, MODE_HINT),
  v.transform((digits) => Number.parseInt(digits.replace("o", ""), 8)),
);

const pattern = v.pipe(
  word,
  v.nonEmpty("an empty pattern would match every line"),
  v.rawTransform(({ dataset, addIssue, NEVER }) => {
    try {
      return new RegExp(dataset.value);
    } catch {
      addIssue({ message: "write a regular expression; a literal ( [ or * needs a backslash" });
      return NEVER;
    }
  }),
);

const recipient = v.pipe(
  word,
  v.regex(
    /^(?:age1[0-9a-z]{58,}|ssh-(?:ed25519|rsa) [A-Za-z0-9+/]{60,}=*(?: .*)?)$/,
    "write a public key, which starts with age1, ssh-ed25519 or ssh-rsa",
  ),
);

const line = v.pipe(word, v.trim(), v.regex(/^\P{Cc}+$/u, "write one line of text"));
const url = v.pipe(
  line,
  v.regex(/^(?:https?:\/\/.|\{[{%]@@)/i, "write a URL that starts with https://"),
);
const command = v.pipe(word, v.regex(/\S/, "write a command"));
const STRIP_HINT = "write how many leading directories to take off, such as 1";

const fileSettings = v.partial(
  v.strictObject({
    whole: flag,
    directory: flag,
    ignore: listOf(word),
    method: v.picklist(METHODS),
    link_dir: flag,
    mode,
    template: flag,
    encrypt: flag,
    allow_secret: flag,
    concat: path,
    link: path,
    before: listOf(word),
    after: listOf(word),
    when: word,
    apply_if: word,
    save_if: word,
    volatile: listOf(pattern),
    part: v.picklist(["keys", "block"]),
    compare: v.picklist(["keys", "bytes"]),
    local_keys: listOf(v.pipe(word, v.nonEmpty("write a key, with dots between its names"))),
    format: v.picklist(FORMAT_NAMES),
    create_only: flag,
    absent: flag,
    url,
    archive: url,
    git: v.pipe(line, v.regex(/^(?:[^/]+:|\/|\{[{%]@@)/, "write a git URL, or an absolute path")),
    ref: line,
    member: line,
    strip: v.pipe(v.number(STRIP_HINT), v.integer(STRIP_HINT), v.minValue(0, STRIP_HINT)),
    sha256: v.pipe(word, v.regex(/^[0-9a-f]{64}$|@@/i, "write 64 hex digits, as sha256sum does")),
    target: v.lazy((input) =>
      typeof input === "string" ? path : mapOf(path, v.picklist(SYSTEMS)),
    ),
  }),
);

const variables = { vars: mapOf(v.unknown()), commands: mapOf(word), secrets: mapOf(command) };

/** A mapping, for which a lone text stands as the value of `key`. */
function withShortForm<Schema extends v.GenericSchema<Record<string, unknown>>>(
  key: string,
  schema: Schema,
): v.GenericSchema<unknown, v.InferOutput<Schema>> {
  const widen = (input: unknown): unknown => (typeof input === "string" ? { [key]: input } : input);
  return Object.assign(v.pipe(v.unknown(), v.transform(widen), mapping(schema)), {
    wrapped: schema,
  });
}

const answer = v.union(
  [v.string(), v.number(), v.boolean()],
  "write text, a number, true or false",
);

const question = v.partial(
  v.strictObject({
    prompt: word,
    default: answer,
    choices: v.pipe(listOf(answer), v.minLength(1, "list at least one choice")),
  }),
);

const step = v.partial(
  v.strictObject({ run: command, watch: listOf(path), when: word, before: flag }),
);

/** A mapping does not keep the order of keys that are whole numbers. */
const stepName = v.pipe(
  v.string(),
  v.regex(/^(?!\d+$|-)\P{C}{1,100}$/u, "name a step with a word, such as fonts"),
);

const profile = v.partial(v.strictObject({ include: listOf(word), ...variables }));

const manifest = v.partial(
  v.strictObject({
    method: v.picklist(METHODS),
    ignore: listOf(word),
    untracked: listOf(path),
    ...variables,
    ask: mapOf(withShortForm("prompt", question)),
    setup: mapOf(withShortForm("run", step), stepName),
    recipients: listOf(recipient),
    files: mapOf(mapping(fileSettings), path),
    profiles: mapOf(mapping(profile)),
    actions: mapOf(word),
    after_apply: listOf(word),
  }),
);

export type FileSettings = v.InferOutput<typeof fileSettings>;
export type Manifest = v.InferOutput<typeof manifest> & { readonly switches?: string[] };

export function parseFileSettings(typed: unknown): FileSettings {
  return v.parse(fileSettings, typed);
}

export function parseManifest(name: string, text: Text): { file: YamlFile; manifest: Manifest } {
  const file = parseYaml(name, text, YAML_OPTIONS);
  if (!isMapping(file.data ?? {})) throw yamlError(file, [], "it has no keys", MAPPING_HINT);
  checkYamlPitfalls(file);
  const parsed = checkYaml(withMarkedFloats(file), manifest);
  const actions = Object.keys(parsed.actions ?? {});

  const checkActions = (names: readonly string[] | undefined, ...where: string[]): void => {
    const unknown = names?.find((action) => !actions.includes(action));
    if (unknown === undefined) return;
    const meant = suggest(unknown, actions);
    const hint = meant ? `did you mean "${meant}"?` : "give its command under `actions`";
    throw yamlError(file, where, `there is no action "${unknown}"`, hint);
  };

  const layers = [parsed, ...Object.values(parsed.profiles ?? {})];
  const builtIn = (["os", "arch"] as const).filter((name) =>
    layers.every(({ vars, commands }) => !(name in { ...vars, ...commands })),
  );

  const checkWhen = (when: string | undefined, ...where: string[]): void => {
    const never = builtIn.map((name) => impossibleValue(name, when ?? "")).find(Boolean);
    if (never) throw yamlError(file, [...where, "when"], never.message, never.hint);
  };

  checkSetupKeys(file, parsed);
  for (const [name, { when }] of Object.entries(parsed.setup ?? {})) checkWhen(when, "setup", name);
  checkActions(parsed.after_apply, "after_apply");
  for (const [key, settings] of Object.entries(parsed.files ?? {})) {
    checkActions(settings.before, "files", key, "before");
    checkActions(settings.after, "files", key, "after");
    checkWhen(settings.when, "files", key);
    if (settings.part === "block" && settings.local_keys) {
      const message = `${key} is a block, which has no keys`;
      throw yamlError(file, ["files", key, "local_keys"], message, "keep one of the two");
    }
    for (const group of EXCLUSIVE) {
      const [first, second] = group.filter((setting) => settings[setting]);
      if (!second) continue;
      const message = `${key} cannot be both "${first}" and "${second}"`;
      throw yamlError(file, ["files", key, second], message, "keep one of the two");
    }
  }
  return { file, manifest: { ...parsed, switches: switchesIn(file) } };
}

/** Settings that say where the content comes from, what the target is, and which part of it is managed. */
const EXCLUSIVE = [
  ["concat", "link", "link_dir", "url", "archive", "git", "template", "absent"],
  ["concat", "link", "link_dir", "url", "archive", "git", "encrypt", "absent"],
  ["concat", "link", "link_dir", "url", "member", "directory", "absent"],
  ["link", "link_dir", "absent", "create_only", "part"],
  ["link", "link_dir", "absent", "create_only", "local_keys"],
  ["volatile", "part"],
  ["volatile", "local_keys"],
  ["whole", "absent"],
] as const;
