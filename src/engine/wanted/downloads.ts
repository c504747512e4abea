import { type Pins, readLock } from "../../downloads/lock.js";
import { selectFiles, whyLinkLeaves } from "../../downloads/select.js";
import { readStored, SINGLE_FILE, type Stored } from "../../downloads/store.js";
import type {
  Chosen,
  ChosenFile,
  DownloadRequest,
  Downloads,
  RepoContents,
} from "../../layouts/layout.js";
import { untrusted } from "../../layouts/trust.js";
import {
  addressOf,
  type DownloadSettings,
  isPinOf,
  type NewPin,
  type Pin,
} from "../../model/download.js";
import type { Entry, Origin } from "../../model/entry.js";
import { DotError, type Problem, toProblem } from "../../model/errors.js";
import { MAX_FILE_SIZE, MIB } from "../../model/limits.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { requireInsideRepo } from "../../system/read.js";

/** A download that this host wants, and may fetch. */
export interface WantedDownload extends DownloadSettings {
  readonly repo: string;
  readonly target: Path;
  /** Undefined if no host has fetched it yet. */
  readonly pin: Pin | undefined;
  /** The pin is that of the `copy`, and the lock does not have it yet. */
  readonly isPinNew?: boolean;
}

interface Reading {
  /** Pins that count as if they were in their locks already. */
  readonly pins: readonly NewPin[];
  readonly dryRun: boolean;
}

/**
 * Adds an entry for each file of the repo's downloads. It uses no network, so a download that is
 * neither in the store nor in a local copy is `not-fetched`.
 */
export async function withDownloads(
  repo: Repo,
  contents: RepoContents,
  { lock, requests }: Downloads,
  { pins: newPins, dryRun }: Reading,
): Promise<{ contents: RepoContents; downloads: WantedDownload[] }> {
  let pins: Pins | undefined;
  const findPin = (settings: DownloadSettings): Pick<WantedDownload, "pin" | "isPinNew"> => {
    if (settings.fixedPin) return { pin: settings.fixedPin };
    pins ??= readLock(requireInsideRepo(lock, repo.path));
    const moved = newPins.find((it) => isPinOf({ ...settings, repo: repo.name }, it));
    const pin = moved?.pin ?? pins.get(addressOf(settings));
    return pin || !settings.copy ? { pin } : { pin: settings.copy.pin, isPinNew: true };
  };

  const downloads: WantedDownload[] = [];
  const entries: Entry[][] = [];
  const directories: Chosen["directories"][] = [];
  const unknown = [...contents.unknown];
  // A download below another comes later, and so wins the files that both have.
  for (const request of requests.toSorted((a, b) => a.target.length - b.target.length)) {
    const { target } = request;
    try {
      const settings = await request.describe();
      if (!repo.trusted) throw untrusted(repo, `the download ${settings.url}`);
      const { isPinNew, pin } = findPin(settings);
      const download = { ...settings, repo: repo.name, target, pin };
      const position = downloads.push(download) - 1;
      const stored = await findStored(download, dryRun);
      // A copy that could not be stored gives the other hosts no pin.
      if (isPinNew) downloads[position] = { ...download, isPinNew };
      const chosen = await choose(request, download, stored);
      entries.push(chosen.files.flatMap((file) => toEntry(request, download, stored, file) ?? []));
      directories.push(chosen.directories);
    } catch (error) {
      const problem = toProblem(error, target);
      if (request.isDirectory) unknown.push({ path: target, problem });
      else entries.push([request.entryFor(target, { type: "unknown", problem }) ?? []].flat());
    }
  }
  // The repo's own sources come last, so that one can replace a downloaded file.
  const all = [...entries, contents.entries].flat();
  return {
    contents: withDirectories({ ...contents, entries: all, unknown }, directories.flat()),
    downloads,
  };
}

async function findStored(download: WantedDownload, dryRun: boolean): Promise<Stored> {
  const { source, pin, copy, url, target } = download;
  let stored = pin ? readStored(source, pin) : undefined;
  if (!stored && copy && copy.pin === pin && source.type !== "git" && !dryRun) {
    await (await import("../../downloads/fetch.js")).storeCopy(source, copy);
    stored = readStored(source, pin);
  }
  if (stored) return stored;
  const message = `${target}: to be downloaded from ${url}`;
  throw new DotError("not-fetched", message, "`dot apply` downloads it");
}

async function choose(
  request: DownloadRequest,
  download: WantedDownload,
  stored: Stored,
): Promise<Chosen> {
  const chosen = stored.listing && request.choose?.(stored.listing, stored.root);
  if (!chosen) return { files: await selectFiles(stored, download), directories: [] };
  const files = chosen.files.map((file) => ({
    ...file,
    problem: file.problem ?? whyLinkLeaves(download.url, file.name, stored.links.get(file.stored)),
  }));
  return { ...chosen, files };
}

function toEntry(
  request: DownloadRequest,
  { url, target: root }: WantedDownload,
  { contentOf }: Stored,
  { name, stored, mode, problem }: ChosenFile,
): Entry | undefined {
  const content = problem ? undefined : contentOf(stored);
  const origin: Origin = content
    ? { type: "download", content, url, root }
    : { type: "unknown", problem: problem ?? tooLarge(stored, url) };
  const entry = request.entryFor(joinPath(root, name), origin);
  if (!entry || mode === undefined) return entry;
  return { ...entry, mode: content?.kind === "file" ? mode : undefined };
}

/** A directory that is not whole stays out of a tracked one above it. */
function withDirectories(contents: RepoContents, added: Chosen["directories"]): RepoContents {
  if (added.length === 0) return contents;
  const paths = added.map(({ path }) => path);
  const whole = new Set(added.flatMap(({ path, isWhole }) => (isWhole ? path : [])));
  const tracked = new Set([...contents.trackedDirectories, ...whole]);
  const loose = [...(contents.looseDirectories ?? []), ...paths].filter((it) => !tracked.has(it));
  return {
    ...contents,
    directories: [...(contents.directories ?? []), ...paths],
    directoryModes: new Map([
      ...contents.directoryModes,
      ...added.map(({ path, mode }) => [path, mode] as const),
    ]),
    trackedDirectories: [...tracked],
    looseDirectories: loose,
  };
}

function tooLarge(name: string, url: string): Problem {
  const what = name === SINGLE_FILE ? url : `${name} of ${url}`;
  return {
    code: "too-large",
    message: `${what} is larger than the limit of ${MAX_FILE_SIZE / MIB} MiB for a managed file`,
    hint: "leave it out with `dot ignore <file>`, and install it with a set-up step",
  };
}
