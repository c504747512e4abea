import { isDeepStrictEqual } from "node:util";
import { asMapping, isMapping, type Mapping, type YamlFile } from "../../formats/yaml.js";
import { rewriteYaml } from "../../formats/yaml-edit.js";
import { DotError } from "../../model/errors.js";
import type { MergeSide } from "../../model/merger.js";
import { decodeText, encodeText } from "../../text/encoding.js";
import { unionOf } from "../../text/merge.js";
import { MANIFEST } from "./manifest.js";
import { parseManifest, YAML_OPTIONS } from "./manifest-schema.js";

const CLASH = Symbol("both sides changed one value");

/**
 * Merges two manifests key by key, so that two hosts can each track a file without a conflict.
 * Undefined if both changed one value and no side is preferred, or if a manifest is not valid.
 */
export function mergeManifests(
  base: Buffer,
  ours: Buffer,
  theirs: Buffer,
  prefer?: MergeSide,
): Buffer | undefined {
  try {
    const [old, mine, other] = [parse(base), parse(ours), parse(theirs)];
    const data = mergeValues(old.data ?? {}, mine.data ?? {}, other.data ?? {}, prefer);
    if (data === CLASH) return undefined;
    const merged = rewriteYaml(withBothComments(old, mine, other), data, YAML_OPTIONS);
    parse(merged);
    return merged;
  } catch (error) {
    if (error instanceof DotError) return undefined;
    throw error;
  }
}

function parse(bytes: Buffer): YamlFile {
  return parseManifest(MANIFEST, decodeText(bytes)).file;
}

/**
 * The text to edit into the result. It is a merge by lines that keeps both sides of each conflict,
 * if that is valid YAML, so that the comments of both hosts stay.
 */
function withBothComments(base: YamlFile, ours: YamlFile, theirs: YamlFile): YamlFile {
  const lines = ({ text }: YamlFile): string[] => text.split("\n");
  const text = unionOf(lines(base), lines(ours), lines(theirs));
  try {
    return parse(encodeText(text.join("\n"), ours.format));
  } catch {
    return ours;
  }
}

function mergeValues(
  base: unknown,
  ours: unknown,
  theirs: unknown,
  prefer: MergeSide | undefined,
): unknown {
  if (isDeepStrictEqual(ours, theirs) || isDeepStrictEqual(base, theirs)) return ours;
  if (isDeepStrictEqual(base, ours)) return theirs;
  const sides = [base, ours, theirs].filter((side) => side !== undefined && side !== null);
  if (sides.every(Array.isArray)) return mergeLists(asList(base), asList(ours), asList(theirs));
  if (sides.every(isMapping))
    return mergeMappings(asMapping(base), asMapping(ours), asMapping(theirs), prefer);
  return prefer ? { ours, theirs }[prefer] : CLASH;
}

function mergeMappings(
  base: Mapping,
  ours: Mapping,
  theirs: Mapping,
  prefer: MergeSide | undefined,
): Mapping | typeof CLASH {
  const merged = Object.keys({ ...ours, ...theirs })
    .map((key) => [key, mergeValues(base[key], ours[key], theirs[key], prefer)] as const)
    .filter(([, value]) => value !== undefined);
  return merged.some(([, value]) => value === CLASH) ? CLASH : Object.fromEntries(merged);
}

/** An item stays unless one side removed it. */
function mergeLists(base: unknown[], ours: unknown[], theirs: unknown[]): unknown[] {
  const [wasThere, weHave, theyHave] = [holds(base), holds(ours), holds(theirs)];
  return [
    ...ours.filter((item) => theyHave(item) || !wasThere(item)),
    ...theirs.filter((item) => !weHave(item) && !wasThere(item)),
  ];
}

function holds(list: unknown[]): (item: unknown) => boolean {
  const items = new Set(list.map((item) => JSON.stringify(item)));
  return (item) => items.has(JSON.stringify(item));
}

function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}
