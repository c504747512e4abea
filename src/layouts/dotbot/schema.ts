import * as v from "valibot";
import { lineOfFirstError } from "../../formats/json.js";
import {
  isMapping,
  parseYaml,
  type YamlFile,
  type YamlOptions,
  yamlError,
} from "../../formats/yaml.js";
import { checkYaml } from "../../formats/yaml-schema.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Text } from "../../text/encoding.js";

export const AS_PYYAML: YamlOptions = { version: "1.1", duplicateKeys: true };

type Schema<T> = v.GenericSchema<unknown, T>;

/** Dotbot takes any value for a switch, as Python does. */
const Switch = v.optional(v.pipe(v.unknown(), v.transform(Boolean)));

const Word = v.string("it must be text: put it in quotes");

function mapping<T>(schema: Schema<T>, hint: string): Schema<T> {
  return v.lazy((input) => (isMapping(input) ? schema : v.never(hint)));
}

function options<T extends v.ObjectEntries>(
  entries: T,
): Schema<v.InferOutput<v.ObjectSchema<T, undefined>>> {
  return mapping(v.object(entries), "write its options below it, each as `name: value`");
}

const LinkOptions = options({
  path: v.nullish(Word),
  type: v.optional(v.picklist(["symlink", "hardlink"])),
  if: v.nullish(Word),
  prefix: v.nullish(Word),
  exclude: v.optional(v.array(Word, "it must be a list of patterns")),
  create: Switch,
  relink: Switch,
  force: Switch,
  relative: Switch,
  glob: Switch,
  "ignore-missing": Switch,
});

const MODE_HINT = "write it with a leading zero and without quotes, such as 0700";
const CreateOptions = options({
  mode: v.optional(
    v.pipe(
      v.number(MODE_HINT),
      // Dotbot reads 755 as a decimal number, and makes a directory that its owner cannot list.
      v.check(
        (it) => it >= 0 && (it <= 0o777 || (it <= 0o7777 && (it & 0o700) === 0o700)),
        MODE_HINT,
      ),
    ),
  ),
});
const CleanOptions = options({ force: Switch, recursive: Switch });
const STREAMS = { stdin: Switch, stdout: Switch, stderr: Switch };
const ShellCommand = options({ command: Word, description: v.optional(v.unknown()), ...STREAMS });

const Link = v.lazy((input) =>
  isMapping(input)
    ? LinkOptions
    : v.pipe(
        v.nullable(Word),
        v.transform((path): LinkSettings => ({ path })),
      ),
);

/** A command is its text, a list of its text and a description, or a mapping. */
const Shell = v.lazy((input) => {
  if (isMapping(input)) return ShellCommand;
  if (!Array.isArray(input))
    return v.pipe(
      Word,
      v.transform((command): ShellSettings => ({ command })),
    );
  return v.pipe(
    v.tuple([Word, v.optional(v.unknown())]),
    v.transform(([command, description]): ShellSettings => ({ command, description })),
  );
});

/** A list of paths, or a mapping from each to its options. */
function paths<T>(schema: Schema<T>): Schema<Record<string, T | null>> {
  const toMapping = (all: (string | null)[]): Record<string, null> =>
    Object.fromEntries(all.flatMap((path) => (path === null ? [] : [[path, null]])));
  return v.lazy((input) =>
    Array.isArray(input)
      ? v.pipe(v.array(v.nullable(Word)), v.transform(toMapping))
      : v.record(v.string(), v.nullable(schema), "it must be a list of paths"),
  );
}

const Defaults = options({
  link: v.nullish(LinkOptions),
  create: v.nullish(CreateOptions),
  clean: v.nullish(CleanOptions),
  shell: v.nullish(options(STREAMS)),
});

const Directives = mapping(
  v.object({
    defaults: v.nullish(Defaults),
    link: v.nullish(
      mapping(v.record(v.string(), Link), "write each link as `~/.name: source`, without a dash"),
    ),
    create: v.nullish(paths(CreateOptions)),
    clean: v.nullish(paths(CleanOptions)),
    shell: v.nullish(v.array(Shell, "it must be a list of commands")),
  }),
  "each task is a directive, such as `- link:`",
);

export type LinkSettings = v.InferOutput<typeof LinkOptions>;
export type ShellSettings = v.InferOutput<typeof ShellCommand>;
export type Task = v.InferOutput<typeof Directives> & {
  /** Its directives in the order in which they are written, with those of plugins. */
  readonly names: readonly string[];
};

export function isJson(path: Path): boolean {
  return path.endsWith(".json");
}

export function parseFile(path: Path, source: Text): YamlFile {
  const line = isJson(path) ? lineOfFirstError(source.text) : undefined;
  if (line === undefined) return parseYaml(path, source, AS_PYYAML);
  const hint = "look for a missing quote, or a comma too many or too few";
  throw new DotError("config", `${path}, line ${line}: this is not valid JSON`, hint);
}

export function parseTasks(path: Path, source: Text): Task[] {
  const file = parseFile(path, source);
  const written = file.data ?? [];
  if (!Array.isArray(written)) {
    throw yamlError(
      file,
      [],
      "it must be a list of tasks",
      "start each with a dash, as in `- link:`",
    );
  }
  return checkYaml({ ...file, data: written }, v.array(Directives)).map((task, index) => ({
    ...task,
    names: Object.keys(written[index]),
  }));
}
