import type { Mapping } from "../../formats/yaml.js";
import type { FormatName, Part } from "../../model/part.js";
import type { PartOptions } from "../repo-editor.js";
import type { FileSettings } from "./manifest-schema.js";

/** The settings that say which part of a file is managed, with those of the directories above it. */
export interface PartSettings {
  readonly part: FileSettings["part"];
  readonly compare: FileSettings["compare"];
  readonly localKeys: readonly string[];
  readonly format: FormatName | undefined;
  readonly createOnly: boolean;
  readonly volatile: readonly string[];
}

export const WHOLE_FILE: PartSettings = {
  part: undefined,
  compare: undefined,
  localKeys: [],
  format: undefined,
  createOnly: false,
  volatile: [],
};

export function inheritPart(own: FileSettings, above: PartSettings): PartSettings {
  return {
    part: own.part ?? (own.create_only ? undefined : above.part),
    compare: own.compare ?? above.compare,
    localKeys: [...above.localKeys, ...(own.local_keys ?? [])],
    format: own.format ?? above.format,
    createOnly: own.create_only ?? (above.createOnly && !own.part),
    volatile: [...above.volatile, ...(own.volatile ?? []).map(({ source }) => source)],
  };
}

/** Undefined where all of the file is managed. */
export function buildPart(settings: PartSettings): Part | undefined {
  const { part, compare, localKeys: local, format, createOnly, volatile } = settings;
  if (createOnly) return { type: "create-only" };
  if (part === "block") return { type: "blocks" };
  const owns = part ? "some" : compare === "keys" ? "all" : local.length > 0 && "bytes";
  if (owns) return { type: "keys", owns, local, format };
  return volatile.length > 0 ? { type: "volatile", patterns: volatile } : undefined;
}

/** The changes to a key's settings that these options ask for. `undefined` drops a setting. */
export function partSettingsToTrack(
  own: FileSettings,
  now: PartSettings,
  options: PartOptions,
): Mapping {
  const { part, compare, localKeys = [], format, createOnly } = options;
  const settings: Mapping = {};
  if (createOnly && !now.createOnly) {
    Object.assign(settings, { create_only: true, part: undefined, local_keys: undefined });
  }
  if (part && part !== now.part) {
    Object.assign(settings, { part, create_only: undefined, volatile: undefined });
    if (part === "block") settings.local_keys = undefined;
  }
  if (compare && compare !== now.compare) settings.compare = compare;
  const added = localKeys.filter((key) => !now.localKeys.includes(key));
  if (added.length > 0) settings.local_keys = [...(own.local_keys ?? []), ...added];
  if (format && format !== now.format) settings.format = format;
  return settings;
}
