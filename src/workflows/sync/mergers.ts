import { mergeLocks } from "../../downloads/lock.js";
import { openRepoNamed } from "../../engine/wanted/open-repos.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import type { MergerFor } from "../../git/merge-file.js";
import { MODES_FILE } from "../../layouts/detect.js";
import type { Layout } from "../../layouts/layout.js";
import { manifestPlaces, packageListsDirectory } from "../../layouts/read-repo.js";
import type { FileMerger } from "../../model/merger.js";
import type { KeysPart } from "../../model/part.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { mergeLists } from "../../packages/merge-list.js";

/** Several hosts write these files at once, so they are merged by their meaning and not by their lines. */
export async function mergersFor(
  layout: Layout,
  repo: Repo,
  wanted: Wanted | undefined,
): Promise<MergerFor> {
  const mergeManifest = await layout.manifestMerger?.();
  const lists = packageListsDirectory(layout, repo);
  const contents = openRepoNamed(wanted?.open ?? [], repo.name)?.contents;
  const mergerFor = (path: Path): FileMerger | undefined => {
    const list = contents?.lists?.find((it) => it.path === path);
    if (list) return list.isSorted ? mergeLists : mergeAppended;
    if (path === contents?.downloads?.lock) return mergeLocks;
    if (mergeManifest && manifestPlaces(layout, repo).includes(path)) return mergeManifest;
    if (path === joinPath(repo.path, MODES_FILE)) return mergeLists;
    if (isWithin(path, lists) && path.endsWith(".txt")) return mergeLists;
    const entry = contents?.entries.find(
      ({ source, origin }) => source === path && origin.type === "file",
    );
    return entry?.part?.type === "keys" ? keyMerger(entry.target, entry.part) : undefined;
  };
  return Object.assign(mergerFor, { naming: layout.naming });
}

/** Joins two sides that have only added lines at the end. Other changes are merged by their lines. */
function mergeAppended(base: Buffer, ours: Buffer, theirs: Buffer): Buffer | undefined {
  const isAppended = (side: Buffer): boolean =>
    side.subarray(0, base.length).equals(base) && side.at(-1) === 0x0a;
  if (!isAppended(ours) || !isAppended(theirs) || (base.at(-1) ?? 0x0a) !== 0x0a) return undefined;
  return Buffer.concat([theirs, ours.subarray(base.length)]);
}

function keyMerger(target: Path, part: KeysPart): FileMerger {
  return async (base, ours, theirs) => {
    const { guessFormat, loadFormat } = await import("../../formats/parts/formats.js");
    const { mergeSettings } = await import("../../formats/parts/merge-keys.js");
    const format = part.format ?? guessFormat(target, ours, theirs);
    return format && mergeSettings(await loadFormat(format, target), base, ours, theirs);
  };
}
