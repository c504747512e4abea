import { DAY } from "../model/duration.js";
import { errorCode } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { removeTree, renamePath } from "../system/files.js";
import { hostname, isProcessRunning, PROCESS_ID } from "../system/os.js";
import { places } from "../system/places.js";
import { listNames, lstat } from "../system/read.js";

const TEMPORARY = /^\.tmp-(\d+)-\w+-(.*)$/;

/** An unused name in the store. It tells which process on which host it belongs to. */
export function temporaryPath(): Path {
  const unique = Math.random().toString(36).slice(2);
  return joinPath(places().downloads, `.tmp-${PROCESS_ID}-${unique}-${thisHost()}`);
}

/** Removes a directory of the store. It is renamed first, so that nobody sees or keeps half of it. */
export function discard(directory: Path): void {
  const temporary = temporaryPath();
  try {
    renamePath(directory, temporary);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return;
    throw error;
  }
  removeTree(temporary);
}

/** Removes what a killed dot has left. Only age tells that for a host that shares this home. */
export function removeStaleTemporaries(): void {
  const { downloads } = places();
  for (const name of listNames(downloads)) {
    const [, owner, host] = TEMPORARY.exec(name) ?? [];
    if (owner === undefined) continue;
    const path = joinPath(downloads, name);
    const isOrphan = host === thisHost() && !isProcessRunning(Number(owner));
    const isOld = Date.now() - (lstat(path)?.ctimeMs ?? 0) > DAY;
    try {
      if (isOrphan || isOld) discard(path);
    } catch {
      // A leftover that cannot be removed is no reason to fail a download.
    }
  }
}

function thisHost(): string {
  return hostname().replace(/[^\w.-]/g, "_");
}
