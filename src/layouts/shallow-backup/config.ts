import * as v from "valibot";
import { lineOfFirstError } from "../../formats/json.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { suggest } from "../../model/suggest.js";
import { isDirectory, stat } from "../../system/read.js";
import { encodeText, readConfig, type Text } from "../../text/encoding.js";
import { resolvesTo } from "../detect.js";
import { missingConfig } from "../errors.js";
import { configCopy, configuredBackup, liveConfig } from "./locate.js";

const strings = v.array(v.string());

const Conditions = v.looseObject({
  backup_condition: v.nullish(v.string()),
  reinstall_condition: v.nullish(v.string()),
});

const Config = v.looseObject({
  backup_path: v.optional(v.string()),
  lowest_supported_version: v.optional(v.unknown()),
  dotfiles: v.optional(
    v.lazy((value) => (Array.isArray(value) ? strings : v.record(v.string(), Conditions))),
  ),
  dotfolders: v.optional(strings),
  config_mapping: v.optional(v.record(v.string(), v.string())),
  "root-gitignore": v.optional(strings),
  "default-gitignore": v.optional(strings),
  "dotfiles-gitignore": v.optional(strings),
  /** Settings that only dot needs. shallow-backup keeps the keys that it does not know. */
  dot: v.optional(
    v.object({
      untracked: v.optional(strings),
      ignore: v.optional(strings),
      allow_secret: v.optional(strings),
      modes: v.optional(v.record(v.string(), v.pipe(v.string(), v.regex(/^[0-7]{3,4}$/)))),
    }),
  ),
});

export type Conditions = v.InferOutput<typeof Conditions>;
export type Config = v.InferOutput<typeof Config>;

export interface ConfigFile extends Text {
  readonly path: Path;
  readonly config: Config;
}

/** The backed-up config, then this machine's, unless that one is about some other backup. */
export function readConfigs(repo: Repo): ConfigFile[] {
  if (repo.config !== null && !stat(repo.config)) throw missingConfig(repo.config);
  const copy = readFile(configCopy(repo.path));
  const named = configuredBackup();
  const isOurs = named === undefined || !isDirectory(named) || resolvesTo(named, repo.path);
  const live = readFile(repo.config ?? (isOurs ? liveConfig() : undefined));
  return [...copy, ...live.filter(({ path }) => !copy.some((file) => resolvesTo(path, file.path)))];
}

/** The file with a changed config, indented and ended as it was. */
export function formatConfig({ text, format }: ConfigFile, config: Config): Buffer {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? 4;
  return encodeText(
    JSON.stringify(config, null, indent) + (text.endsWith("\n") ? "\n" : ""),
    format,
  );
}

export function unknownKeys({ path, config }: ConfigFile): string[] {
  const check = (object: object, known: readonly string[]): string[] =>
    Object.keys(object)
      .filter((key) => !known.includes(key))
      .map((key) => {
        const close = suggest(key, known);
        return `${path}: unknown key "${key}"${close ? `; did you mean "${close}"?` : ""}`;
      });
  const options = Array.isArray(config.dotfiles) ? [] : Object.values(config.dotfiles ?? {});
  return [
    ...check(config, Object.keys(Config.entries)),
    ...options.flatMap((conditions) => check(conditions, Object.keys(Conditions.entries))),
  ];
}

function readFile(path: Path | undefined): ConfigFile[] {
  const found = path === undefined ? undefined : readConfig(path);
  // The first versions wrote an INI file that holds only the backup's path.
  if (path === undefined || found === undefined || /^\s*\[USER\]/.test(found.text)) return [];
  const json = parseJson(found.text, path);
  // The input itself is kept, because the schema's output would put its keys in another order.
  if (v.is(Config, json) && !Array.isArray(json)) return [{ ...found, path, config: json }];
  const issue = v.safeParse(Config, json).issues?.[0];
  const key = (issue && v.getDotPath(issue)) ?? "the file";
  throw new DotError(
    "bad-config",
    `${path}: ${key}: ${issue?.message ?? "expected an object"}`,
    "correct that value",
  );
}

function parseJson(text: string, path: Path): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const number = lineOfFirstError(text);
    const line = number ? `, line ${number}` : "";
    throw new DotError(
      "bad-config",
      `${path}${line}: this is not valid JSON`,
      "look for a missing quote, or a comma too many or too few",
      { cause: error },
    );
  }
}
