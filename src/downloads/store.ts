import type { DownloadSource, Listing, Pin, Recipe } from "../model/download.js";
import { comparePaths, joinPath, type Path } from "../model/paths.js";
import type { Content } from "../model/snapshot.js";
import { symlinkSnapshot } from "../system/hash.js";
import { places } from "../system/places.js";
import { exists, listNames, readText } from "../system/read.js";
import { discard } from "./temporaries.js";

// `drift` loads this file for a repo with downloads, so it imports nothing that downloads or unpacks.

export interface Stored {
  /** `${type}-${pin}`, and then the id of any recipe. */
  readonly id: string;
  /** The directory that holds the files. */
  readonly root: Path;
  /** The relative names of the regular files and symlinks, sorted. */
  readonly files: readonly string[];
  /** The text of each symlink, by its name. */
  readonly links: ReadonlyMap<string, string>;
  readonly listing?: Listing | undefined;
  /** What a file held when it was stored. Undefined for one that is too large to be managed. */
  contentOf(name: string): Content | undefined;
}

/** What decides, beside the pin, which files a download gives. */
export interface StoredKind {
  readonly type: DownloadSource["type"];
  readonly recipe?: Recipe | undefined;
}

/** What a download's index file holds. */
export interface Index {
  readonly files: readonly string[];
  readonly links: readonly (readonly [name: string, text: string])[];
  readonly listing?: Listing | undefined;
}

/** The index also has each regular file's hash, so that comparing reads no file and writing notices damage. */
export interface HashedIndex extends Index {
  readonly hashes: readonly (readonly [name: string, hash: string, size: number, mode: number])[];
}

/** A download's directory holds these two. */
export const INDEX_FILE = "index.json";
export const FILES_DIRECTORY = "files";

/** The one name in a download of type `file`. */
export const SINGLE_FILE = "file";

const ID = /^(?:(?:file|archive|git)-[\da-f]{64}(?:-[\da-f]{16})?|git-[\da-f]{40})$/;
const LEAVES_ROOT = /(?:^|\/)\.{0,2}(?:\/|$)/;

/** Undefined if the pin is not one of this type. A pin comes from a repo, and must not name a path. */
export function storedId({ type, recipe }: StoredKind, pin: Pin): string | undefined {
  const id = recipe ? `${type}-${pin}-${recipe.id}` : `${type}-${pin}`;
  return ID.test(id) ? id : undefined;
}

/** Undefined if the download is absent, or its index is damaged. */
export function readStored(kind: StoredKind, pin: Pin): Stored | undefined {
  const id = storedId(kind, pin);
  const index = id && readIndex(id);
  if (!id || !index) return undefined;
  const root = joinPath(storedDirectory(id), FILES_DIRECTORY);
  const links = new Map(index.links);
  const hashes = new Map(index.hashes.map((row) => [row[0], row]));
  const contentOf = (name: string): Content | undefined => {
    const [text, row] = [links.get(name), hashes.get(name)];
    if (text !== undefined) return symlinkSnapshot(text);
    return (
      row && { kind: "file", hash: row[1], size: row[2], mode: row[3], data: joinPath(root, name) }
    );
  };
  return { id, root, files: index.files, links, listing: index.listing, contentOf };
}

export function storedDirectory(id: string): Path {
  return joinPath(places().downloads, id);
}

/** The ids of all downloads, also of those with a damaged index. */
export function listStored(): string[] {
  const { downloads } = places();
  const names = exists(downloads) ? listNames(downloads) : [];
  return names.filter((name) => ID.test(name)).sort(comparePaths);
}

export function removeStored(id: string): void {
  if (ID.test(id)) discard(storedDirectory(id));
}

function readIndex(id: string): HashedIndex | undefined {
  try {
    const index: HashedIndex = JSON.parse(readText(joinPath(storedDirectory(id), INDEX_FILE)));
    const isSound =
      index.files.every(isName) &&
      Array.isArray(index.hashes) &&
      (index.listing?.members ?? []).every(({ name }) => !name.split("/").includes("..")) &&
      index.links.every(([name, text]) => isName(name) && typeof text === "string");
    return isSound ? index : undefined;
  } catch {
    return undefined;
  }
}

function isName(value: unknown): boolean {
  return typeof value === "string" && !LEAVES_ROOT.test(value);
}
