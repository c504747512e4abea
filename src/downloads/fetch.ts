import type { DownloadSource, Pin } from "../model/download.js";
import { DotError, toProblem } from "../model/errors.js";
import { joinPath } from "../model/paths.js";
import { renamePath } from "../system/files.js";
import { places } from "../system/places.js";
import type { FetchOptions } from "./fetch-options.js";
import { Staging } from "./staging.js";
import { readStored, SINGLE_FILE, type Stored, storedId } from "./store.js";
import { type Unpacked, unpack } from "./unpack.js";
import { shownUrl } from "./urls.js";

export type { FetchOptions };

export interface Fetched {
  readonly pin: Pin;
  readonly stored: Stored;
  /** What was left out while unpacking. A download that was stored already has no notes. */
  readonly notes: string[];
}

/** What has come from the network and matches any pin, and the step that turns it into files. */
interface Received {
  readonly pin: Pin;
  writeFiles(): Promise<Unpacked>;
}

/**
 * Puts a source's content into the store: the pinned content, or else what the URL gives now. A pin
 * that is stored needs no network. Calls may overlap, also for the same source.
 */
export function fetchIntoStore(source: DownloadSource, options: FetchOptions): Promise<Fetched> {
  return withStaging(source, async (staging) => {
    const cached = options.pin === undefined ? undefined : findStored(source, options.pin);
    if (cached) return cached;
    staging.create();
    const { pin, writeFiles } = await receive(source, options, staging);
    const unchanged = findStored(source, pin);
    if (unchanged) return unchanged;
    const { index, notes } = await writeFiles();
    return { pin, stored: await staging.commit(source.type, pin, index), notes };
  });
}

/** The pin of what the URL gives now. Nothing is kept. */
export function fetchPin(
  source: DownloadSource,
  options: FetchOptions,
): Promise<Omit<Fetched, "stored">> {
  return withStaging(source, async (staging) => {
    staging.create();
    return { pin: (await receive(source, options, staging)).pin, notes: [] };
  });
}

async function withStaging<T>(
  source: DownloadSource,
  work: (staging: Staging) => Promise<T>,
): Promise<T> {
  const staging = new Staging();
  try {
    return await work(staging);
  } catch (cause) {
    const { code, message, hint } = toProblem(cause, places().downloads);
    const failed = `could not download ${shownUrl(source.url)}: ${message}`;
    throw new DotError(code, failed, hint, { cause });
  } finally {
    staging.remove();
  }
}

function findStored({ type }: DownloadSource, pin: Pin): Fetched | undefined {
  if (storedId(type, pin) === undefined) {
    const expected = type === "git" ? "a full commit id" : "a SHA-256";
    const message = `its pin "${pin}" is not ${expected} in lowercase hex`;
    throw new DotError("download", message, "correct the pin, or run `dot upgrade <path>`");
  }
  const stored = readStored(type, pin);
  return stored && { pin, stored, notes: [] };
}

async function receive(
  source: DownloadSource,
  options: FetchOptions,
  { incoming, files }: Staging,
): Promise<Received> {
  if (source.type === "git") {
    const { fetchCommit } = await import("./repos/fetch-commit.js");
    const { commit, members } = await fetchCommit(source, options, incoming);
    return { pin: commit, writeFiles: () => unpack(members, files) };
  }
  const { downloadFile } = await import("./http/download-file.js");
  const pin = await downloadFile(source, options, incoming);
  const keepFile = async (): Promise<Unpacked> => {
    renamePath(incoming, joinPath(files, SINGLE_FILE));
    return { index: { files: [SINGLE_FILE], links: [] }, notes: [] };
  };
  const unpackFile = async (): Promise<Unpacked> =>
    (await import("./archives/unpack-archive.js")).unpackArchive(incoming, files);
  return { pin, writeFiles: source.type === "file" ? keepFile : unpackFile };
}
