import { asMapping } from "../../formats/yaml.js";
import { suggest } from "../../model/suggest.js";
import type { ConfigFile } from "./config-file.js";
import {
  ConfigSchema,
  DotfileSchema,
  ProfileSchema,
  SETTINGS_WITHOUT_EFFECT,
  SettingsSchema,
} from "./schema.js";

/** A warning for each key that dot does not act on, so that none is ignored silently. */
export function unknownKeys(file: ConfigFile): string[] {
  const check = (block: unknown, keys: readonly string[], known: readonly string[]): string[] =>
    Object.keys(asMapping(block))
      .filter((key) => !known.includes(key))
      .map((key) => {
        const meant = suggest(key, known);
        const { message } = file.errorAt([...keys, key], `"${key}" is not supported`, "");
        return meant ? `${message}; did you mean "${meant}"?` : message;
      });
  const top = asMapping(file.data);
  const checkEach = (section: string, known: object): string[] =>
    Object.entries(asMapping(top[section])).flatMap(([name, block]) =>
      check(block, [section, name], Object.keys(known)),
    );
  return [
    ...check(top, [], Object.keys(ConfigSchema.entries)),
    ...check(
      top.config,
      ["config"],
      [...Object.keys(SettingsSchema.entries), ...SETTINGS_WITHOUT_EFFECT],
    ),
    ...checkEach("dotfiles", DotfileSchema.entries),
    ...checkEach("profiles", ProfileSchema.entries),
  ];
}
