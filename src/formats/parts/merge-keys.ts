import { DotError } from "../../model/errors.js";
import { decodeText } from "../../text/encoding.js";
import { EMPTY_MAPPING } from "../keys/format.js";
import { parentsOf } from "../keys/key-paths.js";
import { guessFormat, loadFormat } from "./formats.js";
import { changedPaths, type Settings } from "./settings.js";
import type { SettingsFormat } from "./settings-format.js";

/** `onto` with the keys that `other` has changed; undefined if both changed one, or a side does not parse. */
export function mergeKeys(
  format: SettingsFormat,
  base: Buffer | undefined,
  onto: Buffer,
  other: Buffer,
): Buffer | undefined {
  const [old, ours, theirs] = [format.tryRead(base), format.tryRead(onto), format.tryRead(other)];
  if (!old || !ours || !theirs || clashes(old, ours, theirs) || clashes(old, theirs, ours))
    return undefined;
  try {
    return format.copy(onto, other, changedPaths(old, theirs));
  } catch (error) {
    if (error instanceof DotError) return undefined;
    throw error;
  }
}

/** Whether a key that `ours` changed, or a value above it, was changed in another way by `theirs`. */
function clashes(old: Settings, ours: Settings, theirs: Settings): boolean {
  return changedPaths(old, ours).some((path) => {
    const [was, mine, other] = [old.valueAt(path), ours.valueAt(path), theirs.valueAt(path)];
    if (other !== was && other !== mine) return true;
    const isNewValue = (parent: readonly string[]): boolean =>
      ![undefined, EMPTY_MAPPING, old.valueAt(parent)].includes(theirs.valueAt(parent));
    return mine !== undefined && parentsOf(path).some(isNewValue);
  });
}

/** Merges two whole files by their keys. Only one side keeps its comments, so this fails if both have added some. */
export function mergeSettings(
  format: SettingsFormat,
  base: Buffer,
  ours: Buffer,
  theirs: Buffer,
): Buffer | undefined {
  for (const [onto, other] of [
    [theirs, ours],
    [ours, theirs],
  ] as const) {
    const merged = mergeKeys(format, base, onto, other);
    const kept = merged && new Set([...wordsIn(base), ...wordsIn(merged)]);
    if (kept && wordsIn(other).every((word) => kept.has(word))) return merged;
  }
  return undefined;
}

/** The same, if the file is JSON or its name tells a format. */
export async function mergeIfSettings(
  path: string,
  base: Buffer | undefined,
  ours: Buffer,
  theirs: Buffer,
): Promise<Buffer | undefined> {
  const name = base && guessFormat(path, base);
  // Many files only look like INI or YAML, and the order of their lines matters.
  if (!base || !name || (name !== "json" && name !== guessFormat(path))) return undefined;
  return mergeSettings(await loadFormat(name, path), base, ours, theirs);
}

function wordsIn(bytes: Buffer): string[] {
  return decodeText(bytes).text.match(/[\p{L}\p{N}]+/gu) ?? [];
}
