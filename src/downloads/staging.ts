import type { Pin } from "../model/download.js";
import { errorCode } from "../model/errors.js";
import { MAX_FILE_SIZE } from "../model/limits.js";
import { joinPath, type Path } from "../model/paths.js";
import { makeOwnDirectory, removeTree, renamePath, syncDirectory } from "../system/files.js";
import { hashBytes } from "../system/hash.js";
import { expand } from "../system/home.js";
import { freeMemoryAfter } from "../system/memory.js";
import { places } from "../system/places.js";
import { lstat, readBytes } from "../system/read.js";
import { flushFiles, writeChunks } from "../system/streamed-files.js";
import { createDirectory } from "../system/write.js";
import { directoriesAbove } from "./members.js";
import {
  FILES_DIRECTORY,
  type HashedIndex,
  INDEX_FILE,
  type Index,
  readStored,
  type Stored,
  type StoredKind,
  storedDirectory,
  storedId,
} from "./store.js";
import { discard, removeStaleTemporaries, temporaryPath } from "./temporaries.js";

/** A second try follows the removal of a damaged download, and a third another dot's removal. */
const RENAME_TRIES = 3;

/** A temporary directory in the store, in which one download is put together. */
export class Staging {
  readonly #top: Path = temporaryPath();
  readonly #result: Path = joinPath(this.#top, "result");
  /** A free name for what comes from the network: a file, or a bare repo. */
  readonly incoming: Path = joinPath(this.#top, "incoming");
  /** An empty directory, for the files that are to be stored. */
  readonly files: Path = joinPath(this.#result, FILES_DIRECTORY);

  create(): void {
    makeOwnDirectory(places().downloads);
    removeStaleTemporaries();
    createDirectory(expand(this.#top), 0o700);
    createDirectory(expand(this.#result), 0o700);
    createDirectory(expand(this.files), 0o755);
  }

  /** Flushes the files, and only then gives them their name. Another dot's whole copy is kept. */
  async commit(kind: StoredKind, pin: Pin, index: Index): Promise<Stored> {
    const id = storedId(kind, pin);
    if (!id) throw new Error(`${pin} is no pin of a ${kind.type}`);
    await writeChunks(joinPath(this.#result, INDEX_FILE), 0o644, [
      Buffer.from(JSON.stringify(this.#withHashes(index))),
    ]);
    await this.#flush(index);
    const directory = storedDirectory(id);
    for (let tries = 1; ; tries++) {
      try {
        renamePath(this.#result, directory);
      } catch (error) {
        const isTaken = ["ENOTEMPTY", "EEXIST", "ENOTDIR"].includes(errorCode(error) ?? "");
        if (!isTaken || tries >= RENAME_TRIES) throw error;
      }
      syncDirectory(places().downloads);
      const stored = readStored(kind, pin);
      if (stored) return stored;
      discard(directory);
    }
  }

  remove(): void {
    try {
      removeTree(this.#top);
    } catch {
      // The next download removes it. An error from here would hide the one that matters.
    }
  }

  #withHashes(index: Index): HashedIndex {
    const hashes = index.files.flatMap((name): HashedIndex["hashes"] => {
      const path = joinPath(this.files, name);
      const stats = lstat(path);
      if (!stats?.isFile() || stats.size > MAX_FILE_SIZE) return [];
      freeMemoryAfter(1);
      return [[name, hashBytes(readBytes(path)), stats.size, stats.mode & 0o777]];
    });
    return { ...index, hashes };
  }

  async #flush({ files, links }: Index): Promise<void> {
    const symlinks = new Set(links.map(([name]) => name));
    const regular = files.filter((name) => !symlinks.has(name));
    await flushFiles([
      joinPath(this.#result, INDEX_FILE),
      ...regular.map((name) => joinPath(this.files, name)),
    ]);
    for (const name of new Set(files.flatMap(directoriesAbove))) {
      syncDirectory(joinPath(this.files, name));
    }
    syncDirectory(this.files);
    syncDirectory(this.#result);
  }
}
