import { DotError } from "../../model/errors.js";
import { MIB } from "../../model/limits.js";
import type { Path } from "../../model/paths.js";
import { hashBytes } from "../../system/hash.js";
import { readOnlyFilters, readOnlyGit, type Trust } from "../checkout.js";
import type { Filters } from "../filters.js";
import { GITLINK, type Item, isFile, readObjects } from "../objects.js";
import { typedGit } from "../typed-command.js";

/** An item with the hash and size of its content, so that no git is needed to compare a file with it. */
export interface ListedItem extends Item {
  readonly hash: string;
  readonly size: number;
  /** Its content is what this filter makes of the object. */
  readonly filter?: string | undefined;
}

type Described = Omit<ListedItem, keyof Item>;
type MaybeItem<T = Item> = T | null | undefined;

/** One process reads this many objects, which limits the memory that they take. */
const OBJECTS_AT_ONCE = 256;

/** Reads the content of a bare repo's items. */
export class Contents {
  readonly #filters: Filters;
  readonly #filtered: ReadonlyMap<string, string>;

  constructor(
    private readonly top: Path,
    trust: Trust,
    names: readonly string[],
    dueAttributes: ReadonlyMap<string, Item> | undefined,
  ) {
    this.#filters = readOnlyFilters(top, trust);
    this.#filtered = dueAttributes
      ? this.#filters.amongWith(dueAttributes, names)
      : this.#filters.among(names);
  }

  /** Reads those of the items that are not `known`. The function that it returns describes each. */
  describer(
    items: readonly MaybeItem[],
    known: readonly MaybeItem<ListedItem>[],
  ): (name: string, item: Item | undefined) => ListedItem | null {
    const [plain, filtered] = [new Map<string, Described>(), new Map<string, Described>()];
    for (const it of known) if (it) (it.filter ? filtered : plain).set(it.object, it);
    const objects = items.flatMap((it) => (it && it.mode !== GITLINK ? it.object : []));
    const due = [...new Set(objects)].filter((it) => !plain.has(it) && !filtered.has(it));
    for (let at = 0; at < due.length; at += OBJECTS_AT_ONCE) {
      for (const [object, bytes] of readBlobs(this.top, due.slice(at, at + OBJECTS_AT_ONCE)))
        plain.set(object, describe(bytes));
    }
    return (name, item) => {
      if (!item || item.mode === GITLINK) return null;
      const filter = isFile(item) ? this.#filtered.get(name) : undefined;
      const { hash, size } =
        (filter ? filtered : plain).get(item.object) ??
        describe(
          filter ? this.#filters.readContent(name, item, filter) : readBlob(this.top, name, item),
        );
      return { ...item, hash, size, filter };
    };
  }
}

/**
 * Gives the content of listed items. Whoever needs two needs many, as on a new machine, so later
 * calls read ahead in `all`.
 */
export function contentReader(
  top: Path,
  trust: Trust,
  all: readonly ListedItem[],
): (name: string, item: ListedItem) => Buffer {
  let ahead: Map<string, Buffer> | undefined;
  let filters: Filters | undefined;
  return (name, item) => {
    if (item.filter) {
      filters ??= readOnlyFilters(top, trust);
      return filters.readContent(name, item, item.filter);
    }
    if (!ahead?.has(item.object)) {
      const at = all.indexOf(item);
      const next = ahead && at >= 0 ? all.slice(at + 1, at + OBJECTS_AT_ONCE) : [];
      const small = next.filter(({ size, filter }) => size < MIB && !filter);
      ahead = readBlobs(
        top,
        [item, ...small].map(({ object }) => object),
      );
    }
    return ahead.get(item.object) ?? readBlob(top, name, item);
  };
}

function readBlob(top: Path, name: string, { object }: Item): Buffer {
  const bytes = readBlobs(top, [object]).get(object);
  if (bytes) return bytes;
  throw new DotError("git", `git has lost the content of ${name}`, `see \`${typedGit(top)} fsck\``);
}

function readBlobs(top: Path, objects: readonly string[]): Map<string, Buffer> {
  const blobs = readObjects(readOnlyGit(top), objects);
  return new Map(
    objects.flatMap((object, at) => (blobs[at] ? [[object, blobs[at]] as const] : [])),
  );
}

function describe(bytes: Buffer): Described {
  return { hash: hashBytes(bytes), size: bytes.length };
}
