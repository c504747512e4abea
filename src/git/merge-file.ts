import { DotError } from "../model/errors.js";
import type { FileMerger, SourceNaming } from "../model/merger.js";
import { joinPath, type Path } from "../model/paths.js";
import { TemporaryDirectory } from "../system/temporary-directory.js";
import { mergeText, mergeTextKeepingBoth } from "../text/merge.js";
import { type Checkout, readOnlyGit } from "./checkout.js";
import { attributeValues } from "./filters.js";
import { isCheckout } from "./locate.js";
import { GITLINK, type Item, isFile } from "./objects.js";

/** Chooses the merger for a file that both sides changed, by its real path. */
export interface MergerFor {
  (path: Path): FileMerger | undefined;
  /** Set if names are to be merged too. */
  readonly naming?: SourceNaming | undefined;
}

export interface Versions<T> {
  readonly base: T | undefined;
  readonly ours: T;
  readonly theirs: T;
}

/** In a conflict, `ours` and `theirs` each include all the changes that could be merged. */
export type Merged<T> =
  | { readonly type: "clean"; readonly merged: T }
  | { readonly type: "conflict"; readonly ours: T; readonly theirs: T };

/** Merges an item that both sides changed. A filtered file is merged by its content. */
export async function mergeItems(
  checkout: Checkout,
  name: string,
  { base, ours, theirs }: Versions<Item>,
  mergerFor: MergerFor,
): Promise<Merged<Item>> {
  const path = joinPath(checkout.top, name);
  const conflict = { type: "conflict", ours, theirs } as const;
  if (ours.mode === GITLINK && theirs.mode === GITLINK) {
    const later = laterCommit(path, ours, theirs);
    return later ? clean(later) : conflict;
  }
  const mode = threeWay(base?.mode, ours.mode, theirs.mode);
  if (!isFile(ours) || !isFile(theirs) || mode === undefined) return conflict;
  const object = threeWay(base?.object, ours.object, theirs.object);
  if (object !== undefined) return clean({ mode, object });

  const contents = readVersions(checkout, name, { base, ours, theirs });
  if (!contents) return conflict;
  // Some filters store the same content differently each time.
  const store = (bytes: Buffer): Item => {
    const same = bytes.equals(contents.theirs) ? theirs : bytes.equals(contents.ours) && ours;
    return { mode, object: same ? same.object : checkout.filters.store(name, bytes) };
  };
  const result =
    (await byStructure(mergerFor(path), contents)) ?? (await byLines(checkout, name, contents));
  if (!result) return conflict;
  if (result.type === "clean") return clean(store(result.merged));
  return { type: "conflict", ours: store(result.ours), theirs: store(result.theirs) };
}

function clean<T>(merged: T): Merged<T> {
  return { type: "clean", merged };
}

function threeWay(base: string | undefined, ours: string, theirs: string): string | undefined {
  if (ours === theirs || theirs === base) return ours;
  return ours === base ? theirs : undefined;
}

function readVersions(
  { filters }: Checkout,
  name: string,
  { base, ours, theirs }: Versions<Item>,
): Versions<Buffer> | undefined {
  try {
    const read = (item: Item): Buffer => filters.readContent(name, item);
    return { base: isFile(base) ? read(base) : undefined, ours: read(ours), theirs: read(theirs) };
  } catch (error) {
    if (error instanceof DotError && error.code === "filtered") return undefined;
    throw error;
  }
}

async function byStructure(
  merger: FileMerger | undefined,
  { base = Buffer.alloc(0), ours, theirs }: Versions<Buffer>,
): Promise<Merged<Buffer> | undefined> {
  const merged = await merger?.(base, ours, theirs);
  if (merged) return clean(merged);
  const [mine, other] = [
    await merger?.(base, ours, theirs, "ours"),
    await merger?.(base, ours, theirs, "theirs"),
  ];
  return mine && other && { type: "conflict", ours: mine, theirs: other };
}

/** Merges by lines, following the file's `merge` attribute as git does. Where lines overlap, keys may not. */
async function byLines(
  checkout: Checkout,
  name: string,
  contents: Versions<Buffer>,
): Promise<Merged<Buffer> | undefined> {
  const { base, ours, theirs } = contents;
  const how = attributeValues(checkout.git, "merge", [name]).get(name);
  const driver = checkout.settings.get(`merge.${how}.driver`);
  // A driver for a filtered file expects the stored form, so the content is merged here instead.
  if (driver && checkout.filters.among([name]).size === 0) {
    return byDriver(checkout, driver, name, contents);
  }
  if (how === "unset" || how === "binary") return undefined;
  const result =
    how === "union" ? mergeTextKeepingBoth(base, ours, theirs) : mergeText(base, ours, theirs);
  if (result.type === "clean") return clean(result.bytes);
  if (result.type === "binary" || result.type === "too-large") return undefined;
  const { mergeIfSettings } = await import("../formats/parts/merge-keys.js");
  const merged = await mergeIfSettings(name, base, ours, theirs);
  return merged && clean(merged);
}

async function byDriver(
  { git }: Checkout,
  driver: string,
  name: string,
  { base = Buffer.alloc(0), ours, theirs }: Versions<Buffer>,
): Promise<Merged<Buffer> | undefined> {
  const drafts = TemporaryDirectory.inMemory();
  try {
    const files = [drafts.write("O", base), drafts.write("A", ours), drafts.write("B", theirs)];
    const words: Record<string, string> = {
      O: '"$1"',
      A: '"$2"',
      B: '"$3"',
      P: '"$4"',
      L: "7",
      S: "base",
      X: "ours",
      Y: "theirs",
      "%": "%",
    };
    const command = driver.replace(/%(.)/g, (all, letter: string) => words[letter] ?? all);
    const { ok } = await git.asUser(["-c", command, "sh", ...files, name], {}, "sh");
    const merged = ok && drafts.read(drafts.pathTo("A"));
    return merged ? clean(merged) : undefined;
  } finally {
    drafts.remove();
  }
}

/** Of two commits of a submodule, the descendant of the other, if there is one. */
function laterCommit(submodule: Path, a: Item, b: Item): Item | undefined {
  if (!isCheckout(submodule)) return undefined;
  const base = readOnlyGit(submodule).tryRun(["merge-base", a.object, b.object]);
  return base === a.object ? b : base === b.object ? a : undefined;
}
