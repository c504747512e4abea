import type { DownloadSource, LocalCopy, Pin, UrlSource } from "../model/download.js";
import { DotError, toProblem } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { removeTree, renamePath } from "../system/files.js";
import { places } from "../system/places.js";
import { readChunks } from "../system/streamed-files.js";
import type { FetchOptions } from "./fetch-options.js";
import { Staging } from "./staging.js";
import { readStored, SINGLE_FILE, type Stored, storedId } from "./store.js";
import { type Unpacked, unpack } from "./unpack.js";
import { shownUrl } from "./urls.js";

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
    return keep(source, await receive(source, options, staging), staging);
  });
}

/** Puts the content of a file on this host into the store, as if the URL had given it. */
export function storeCopy(source: UrlSource, { path }: LocalCopy): Promise<Fetched> {
  return withStaging(source, async (staging) => {
    staging.create();
    const { writeAndHash } = await import("./http/download-file.js");
    const pin = await writeAndHash(staging.incoming, readChunks(path));
    return keep(source, await asReceived(source, pin, staging), staging);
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

async function keep(
  source: DownloadSource,
  { pin, writeFiles }: Received,
  staging: Staging,
): Promise<Fetched> {
  const unchanged = findStored(source, pin);
  if (unchanged) return unchanged;
  const { index, notes, listing } = await writeFiles();
  const kept = source.type !== "git" && source.recipe ? { ...index, listing } : index;
  return { pin, stored: await staging.commit(source, pin, kept), notes };
}

function findStored(source: DownloadSource, pin: Pin): Fetched | undefined {
  if (storedId(source, pin) === undefined) {
    const expected = source.type === "git" ? "a full commit id" : "a SHA-256";
    const message = `its pin "${pin}" is not ${expected} in lowercase hex`;
    throw new DotError("download", message, "correct the pin, or run `dot upgrade <path>`");
  }
  const stored = readStored(source, pin);
  return stored && { pin, stored, notes: [] };
}

async function receive(
  source: DownloadSource,
  options: FetchOptions,
  staging: Staging,
): Promise<Received> {
  const { incoming, files } = staging;
  if (source.type === "git") {
    const { fetchCommit } = await import("./repos/fetch-commit.js");
    const { commit, members } = await fetchCommit(source, options, incoming);
    return { pin: commit, writeFiles: () => unpack(members, files) };
  }
  return asReceived(source, await downloadFromAny(source, options, incoming), staging);
}

/** If every URL fails, the error is that of the first. */
async function downloadFromAny(source: UrlSource, options: FetchOptions, file: Path): Promise<Pin> {
  const { downloadFile } = await import("./http/download-file.js");
  const errors: unknown[] = [];
  for (const url of [source.url, ...(source.fallbacks ?? [])]) {
    try {
      return await downloadFile({ ...source, url }, options, file);
    } catch (error) {
      errors.push(error);
      removeTree(file);
    }
  }
  throw errors[0];
}

async function asReceived(
  { type, recipe }: UrlSource,
  pin: Pin,
  { incoming, files }: Staging,
): Promise<Received> {
  if (recipe) (await import("./recipe.js")).checkReceived(recipe, incoming);
  const writeFiles = async (): Promise<Unpacked> => {
    const file = recipe ? await (await import("./recipe.js")).convert(recipe, incoming) : incoming;
    if (type === "archive")
      return (await import("./archives/unpack-archive.js")).unpackArchive(file, files);
    renamePath(file, joinPath(files, SINGLE_FILE));
    return { index: { files: [SINGLE_FILE], links: [] }, notes: [] };
  };
  return { pin, writeFiles };
}
