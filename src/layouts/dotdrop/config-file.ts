import type * as v from "valibot";
import { visit } from "yaml";
import { parseYaml, type YamlFile, yamlError } from "../../formats/yaml.js";
import { rewriteYaml } from "../../formats/yaml-edit.js";
import { checkYaml } from "../../formats/yaml-schema.js";
import { DotError } from "../../model/errors.js";
import { once } from "../../model/once.js";
import type { Path } from "../../model/paths.js";
import { Float, type Value } from "../../templates/options.js";
import { readConfig } from "../../text/encoding.js";
import { openToml } from "./toml.js";

/** A config, or a file that one imports, in YAML or TOML. */
export interface ConfigFile {
  readonly path: Path;
  readonly text: string;
  readonly data: unknown;
  check<Schema extends v.GenericSchema>(schema: Schema): v.InferOutput<Schema>;
  /** The value at these keys as Python would see it: floats stay floats, and keys keep their type. */
  valueAt(keys: readonly string[]): Value;
  errorAt(keys: readonly string[], message: string, hint: string): DotError;
  /** The file's bytes with other data, and with its comments. */
  rewrite(data: unknown): Buffer;
}

const YAML = { duplicateKeys: true, octalKeys: ["chmod"] } as const;

/** dotdrop's parser reads these as numbers, though they are text in YAML 1.2. */
const PYTHON_INTEGER = /^(?:[-+]?\d+(?:_\d+)+|0b[01][01_]*)$/;

export function openConfigFile(path: Path): ConfigFile {
  const source = readConfig(path);
  if (!source) {
    throw new DotError(
      "config",
      `${path} is not there`,
      "restore it, or name the config with --config",
    );
  }
  if (/\.toml$/i.test(path)) return openToml(path, source);
  const file = parseYaml(path, source, YAML);
  const typed = once(() => typedValue(file));
  return {
    path,
    text: file.text,
    data: file.data,
    check: (schema) => checkYaml(file, schema),
    valueAt: (keys) => keys.reduce(childOf, typed()),
    errorAt: (keys, message, hint) => yamlError(file, keys, message, hint),
    rewrite: (data) => rewriteYaml(file, data, YAML),
  };
}

function typedValue(file: YamlFile): Value {
  const document = file.document.clone();
  visit(document, {
    Scalar(_, node) {
      const { value, source = "" } = node;
      if (typeof value === "number" && /^(?!0x).*[.e]/i.test(source)) node.value = new Float(value);
      if (node.type === "PLAIN" && PYTHON_INTEGER.test(source))
        node.value = Number(source.replaceAll("_", ""));
    },
  });
  // Parsing has already bounded the aliases.
  return document.toJS({ mapAsMap: true, maxAliasCount: -1 });
}

function childOf(parent: Value, key: string): Value {
  if (!(parent instanceof Map)) return null;
  return parent.get(key) ?? [...parent].find(([name]) => String(name) === key)?.[1] ?? null;
}
