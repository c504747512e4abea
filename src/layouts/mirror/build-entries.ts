import type { Entry } from "../../model/entry.js";
import { ancestorsOf, isWithin, type Path, parentOf, withSuffix } from "../../model/paths.js";
import { expand, home } from "../../system/home.js";
import { exists } from "../../system/read.js";
import type { RepoContents } from "../layout.js";
import { mayChangeDirectory } from "../trust.js";
import type { ConditionResult } from "./conditions.js";
import { declaredEntry, directoryEntry, fileEntry, type Mirror } from "./entries.js";
import type { Place } from "./path-mapping.js";
import { canonical, type EffectiveSettings } from "./rules.js";
import { isDownloadedDirectory, urlOf } from "./setup-keys.js";
import type { SourceTree } from "./tree.js";

type MirrorEntries = Pick<
  RepoContents,
  "entries" | "unknown" | "trackedDirectories" | "directoryModes" | "absent"
>;

/**
 * What the repo asks for on this host. With `allWhole`, every directory of the repo counts as
 * tracked.
 */
export function buildEntries(mirror: Mirror, tree: SourceTree, allWhole: boolean): MirrorEntries {
  const { rules, names, conditions } = mirror;
  const verdictOn = (
    key: Path,
    isDirectory: boolean,
    settings: EffectiveSettings = rules.at(key),
  ): ConditionResult =>
    !settings.untracked &&
    !settings.absent &&
    !rules.ignores(key, isDirectory, settings) &&
    conditions.wanted(settings.conditions);

  const entries: Entry[] = [];
  const add = (verdict: ConditionResult, entry: Entry): void => {
    if (verdict === true) entries.push(entry);
    else if (verdict) entries.push({ ...entry, origin: { type: "unknown", problem: verdict } });
  };

  // Of several variants of a directory, only one can be linked.
  const directories = new Map(
    inLayers(mirror, tree.directories).map((each) => [canonical(each.key), each]),
  );
  for (const { key, own } of rules.listed()) {
    const source = own.link_dir && directories.get(canonical(key));
    const settings = rules.at(key);
    if (source && settings.linkedDirectory === key) {
      add(verdictOn(key, true), directoryEntry(mirror, source, settings));
    }
  }
  for (const source of inLayers(mirror, tree.files)) {
    const settings = rules.at(source.key);
    const linked = settings.linkedDirectory && directories.get(canonical(settings.linkedDirectory));
    if (linked && linked.profile !== source.profile) continue;
    add(verdictOn(source.key, false, settings), fileEntry(mirror, source, settings));
  }

  const mayChange = (key: Path): boolean => mayChangeDirectory(mirror.repo, rules.targetOf(key));
  const whole: Path[] = [];
  const directoryModes = new Map<Path, number>();
  const declared = new Set<Path>();
  for (const { key, own } of rules.listed()) {
    if (own.directory || urlOf(own))
      for (const above of ancestorsOf(key)) declared.add(canonical(above));
    if (isDownloadedDirectory(own)) declared.add(canonical(key));
    const entry = declaredEntry(mirror, key, own);
    if (!entry) continue;
    // A key outranks an ignore pattern: a joined ~/.ssh/config is often in an ignore file too.
    const settings = rules.at(key);
    add(!settings.untracked && conditions.wanted(settings.conditions), entry);
    for (const above of ancestorsOf(key)) declared.add(canonical(above));
  }
  let taken: Set<Path> | undefined;
  /** Whether the target is a directory on disk, and the repo has no file for it. */
  const isDirectoryOnDisk = (key: Path): boolean => {
    taken ??= new Set([...tree.files.map((it) => it.key), ...entries.map(({ target }) => target)]);
    return !taken.has(key) && exists(withSuffix(expand(rules.targetOf(key)), "/"));
  };
  for (const { key, own } of rules.listed()) {
    const isDirectory =
      own.whole ||
      directories.has(canonical(key)) ||
      declared.has(canonical(key)) ||
      (own.mode !== undefined && isDirectoryOnDisk(key));
    if (!isDirectory || !mayChange(key) || verdictOn(key, true) !== true) continue;
    if (own.whole && !own.link_dir) whole.push(rules.targetOf(key));
    if (own.mode !== undefined) directoryModes.set(rules.targetOf(key), own.mode);
  }
  for (const { key } of allWhole ? directories.values() : []) {
    const eligible =
      parentOf(key) === names.root && !rules.at(key).linkedDirectory && mayChange(key);
    if (eligible && rules.own(key)?.whole === undefined && verdictOn(key, true) === true) {
      whole.push(rules.targetOf(key));
    }
  }

  const unknown = inLayers(mirror, tree.gaps)
    .filter(({ key }) => verdictOn(key, true) !== false)
    .map(({ key, problem }) => ({ path: rules.targetOf(key), problem }));
  const absent: Path[] = [];
  for (const { key, own } of rules.listed()) {
    const verdict = own.absent && absenceOf(mirror, key);
    if (verdict === true) absent.push(rules.targetOf(key));
    else if (verdict) unknown.push({ path: rules.targetOf(key), problem: verdict });
  }
  return { entries, unknown, trackedDirectories: whole, directoryModes, absent };
}

/** Whether a key with `absent` holds on this host. */
function absenceOf({ rules, conditions, repo }: Mirror, key: Path): ConditionResult {
  const target = expand(rules.targetOf(key));
  if (!isWithin(home(), target) && !isWithin(expand(repo.target), target))
    return conditions.wanted(rules.at(key).conditions);
  const message = `${key} holds all that the repo deploys to, so it cannot be absent`;
  return { code: "config", message, hint: "name the files in it, in dot.yaml" };
}

/** The items for every profile, then this profile's variants. A later item wins. */
export function inLayers<Item extends Place>({ chain }: Mirror, items: readonly Item[]): Item[] {
  return [undefined, ...chain].flatMap((layer) => items.filter(({ profile }) => profile === layer));
}
