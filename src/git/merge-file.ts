import { mergeText, mergeTextKeepingBoth } from "../content/merge.js";
import { Drafts } from "../disk/drafts.js";
import { DotError } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { type Checkout, readOnlyGit } from "./checkout.js";
import { attributeValues } from "./filters.js";
import { isCheckout } from "./locate.js";
import { GITLINK, type Item, isFile } from "./objects.js";

export type Side = "ours" | "theirs";

/** Merges one file by its structure; undefined if the two sides clash and neither is preferred. */
export type FileMerger = (
  base: Buffer,
  ours: Buffer,
  theirs: Buffer,
  prefer?: Side,
) => Buffer | undefined;

/** Asked about each file that both sides changed, by its real path. */
export type MergerFor = (path: Path) => FileMerger | undefined;

export interface Versions<T> {
  readonly base: T | undefined;
  readonly ours: T;
  readonly theirs: T;
}

/** Of a conflict, `ours` and `theirs` each have all that could be merged. */
export type Merged<T> = { readonly merged: T } | { readonly ours: T; readonly theirs: T };

/** Merges an item that both sides changed. A filtered file is merged by its content. */
export async function mergeItems(
  checkout: Checkout,
  name: string,
  { base, ours, theirs }: Versions<Item>,
  mergerFor: MergerFor,
): Promise<Merged<Item>> {
  const path = joinPath(checkout.top, name);
  const conflict = { ours, theirs };
  if (ours.mode === GITLINK && theirs.mode === GITLINK) {
    const later = laterCommit(path, ours, theirs);
    return later ? { merged: later } : conflict;
  }
  const mode = threeWay(base?.mode, ours.mode, theirs.mode);
  if (!isFile(ours) || !isFile(theirs) || mode === undefined) return conflict;
  const object = threeWay(base?.object, ours.object, theirs.object);
  if (object !== undefined) return { merged: { mode, object } };

  const contents = readVersions(checkout, name, { base, ours, theirs });
  if (!contents) return conflict;
  // Some filters store the same content differently each time.
  const store = (bytes: Buffer): Item => {
    const same = bytes.equals(contents.theirs) ? theirs : bytes.equals(contents.ours) && ours;
    return { mode, object: same ? same.object : checkout.filters.store(name, bytes) };
  };
  const result =
    byStructure(mergerFor(path), contents) ?? (await byLines(checkout, name, contents));
  if (!result) return conflict;
  if ("merged" in result) return { merged: store(result.merged) };
  return { ours: store(result.ours), theirs: store(result.theirs) };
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
    const read = (item: Item): Buffer => filters.contentOf(name, item);
    return { base: isFile(base) ? read(base) : undefined, ours: read(ours), theirs: read(theirs) };
  } catch (error) {
    if (error instanceof DotError && error.code === "filtered") return undefined;
    throw error;
  }
}

function byStructure(
  merger: FileMerger | undefined,
  { base = Buffer.alloc(0), ours, theirs }: Versions<Buffer>,
): Merged<Buffer> | undefined {
  const merged = merger?.(base, ours, theirs);
  if (merged) return { merged };
  const [mine, other] = [
    merger?.(base, ours, theirs, "ours"),
    merger?.(base, ours, theirs, "theirs"),
  ];
  return mine && other && { ours: mine, theirs: other };
}

/** As the `merge` attribute says, like git. */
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
  return result.type === "clean" ? { merged: result.bytes } : undefined;
}

async function byDriver(
  { git }: Checkout,
  driver: string,
  name: string,
  { base = Buffer.alloc(0), ours, theirs }: Versions<Buffer>,
): Promise<Merged<Buffer> | undefined> {
  const drafts = new Drafts();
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
    const merged = ok && drafts.read(files[1] ?? "");
    return merged ? { merged } : undefined;
  } finally {
    drafts.discard();
  }
}

/** Of two commits of a submodule, the one that holds the other. */
function laterCommit(submodule: Path, a: Item, b: Item): Item | undefined {
  if (!isCheckout(submodule)) return undefined;
  const base = readOnlyGit(submodule).ask(["merge-base", a.object, b.object]);
  return base === a.object ? b : base === b.object ? a : undefined;
}
