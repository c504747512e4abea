import { type Pins, readLock } from "../../downloads/lock.js";
import { selectFiles } from "../../downloads/select.js";
import { readStored, SINGLE_FILE } from "../../downloads/store.js";
import type { DownloadRequest, Downloads, RepoContents } from "../../layouts/layout.js";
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
}

/**
 * Adds an entry for each file of the repo's downloads. It reads only the lock and the store, so a
 * download that is not stored is `not-fetched`.
 */
export async function withDownloads(
  repo: Repo,
  contents: RepoContents,
  { lock, requests }: Downloads,
  newPins: readonly NewPin[],
): Promise<{ contents: RepoContents; downloads: WantedDownload[] }> {
  let pins: Pins | undefined;
  const findPin = (settings: DownloadSettings): Pin | undefined => {
    if (settings.fixedPin) return settings.fixedPin;
    pins ??= readLock(requireInsideRepo(lock, repo.path));
    const moved = newPins.find((it) => isPinOf({ ...settings, repo: repo.name }, it));
    return moved?.pin ?? pins.get(addressOf(settings));
  };

  const downloads: WantedDownload[] = [];
  const entries: Entry[][] = [];
  const unknown = [...contents.unknown];
  // A download below another comes later, and so wins the files that both have.
  for (const request of requests.toSorted((a, b) => a.target.length - b.target.length)) {
    const { target } = request;
    try {
      const settings = request.describe();
      if (!repo.trusted) throw untrusted(repo, `the download ${settings.url}`);
      const download = { ...settings, repo: repo.name, target, pin: findPin(settings) };
      downloads.push(download);
      entries.push(await listEntries(request, download));
    } catch (error) {
      const problem = toProblem(error, target);
      if (request.isDirectory) unknown.push({ path: target, problem });
      else entries.push([request.entryFor(target, { type: "unknown", problem }) ?? []].flat());
    }
  }
  // The repo's own sources come last, so that one can replace a downloaded file.
  const all = [...entries, contents.entries].flat();
  return { contents: { ...contents, entries: all, unknown }, downloads };
}

async function listEntries(request: DownloadRequest, download: WantedDownload): Promise<Entry[]> {
  const { source, pin, url, target: root } = download;
  const stored = pin && readStored(source.type, pin);
  if (!stored)
    throw new DotError(
      "not-fetched",
      `${root}: to be downloaded from ${url}`,
      "`dot apply` downloads it",
    );
  return (await selectFiles(stored, download)).flatMap(({ name, stored: kept, problem }) => {
    const content = problem ? undefined : stored.contentOf(kept);
    const origin: Origin = content
      ? { type: "download", content, url, root }
      : { type: "unknown", problem: problem ?? tooLarge(kept, url) };
    return request.entryFor(joinPath(root, name), origin) ?? [];
  });
}

function tooLarge(name: string, url: string): Problem {
  const what = name === SINGLE_FILE ? url : `${name} of ${url}`;
  return {
    code: "too-large",
    message: `${what} is larger than the limit of ${MAX_FILE_SIZE / MIB} MiB for a managed file`,
    hint: "leave it out with `dot ignore <file>`, and install it with a set-up step",
  };
}
