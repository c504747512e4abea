import { fetchIntoStore, type fetchPin } from "../../downloads/fetch.js";
import { addressOf, type NewPin } from "../../model/download.js";
import { type Problem, toProblem } from "../../model/errors.js";
import { groupBy } from "../../model/group-by.js";
import { MIB } from "../../model/limits.js";
import type { Path } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { maskValues } from "../../secrets/known-values.js";
import type { Context } from "../context.js";
import type { WantedDownload } from "../wanted/downloads.js";

const AT_ONCE = 6;

export interface FetchedDownloads {
  /** What the downloads that had no pin turned out to be. */
  readonly pins: readonly NewPin[];
  readonly failures: ReadonlyMap<Path, Problem>;
}

/** Brings downloads into the store, side by side. One that fails stops no other. */
export async function fetchAll(
  { reporter }: Pick<Context, "reporter">,
  downloads: readonly WantedDownload[],
  fetch: typeof fetchPin = fetchIntoStore,
): Promise<FetchedDownloads> {
  const key = ({ source, pin }: WantedDownload): string => JSON.stringify([source, pin]);
  const waiting = [...groupBy(downloads, key).values()];
  const total = waiting.length;
  const received = new Map<WantedDownload, number>();
  let done = 0;
  const showProgress = (): void => {
    const bytes = [...received.values()].reduce((sum, each) => sum + each, 0);
    reporter.progress(`downloading (${(bytes / MIB).toFixed(1)} MiB)`, done, total);
  };

  const pins: NewPin[] = [];
  const failures = new Map<Path, Problem>();
  const fetchForAll = async (
    first: WantedDownload,
    alike: readonly WantedDownload[],
  ): Promise<void> => {
    const onProgress = (bytes: number): void => {
      received.set(first, bytes);
      showProgress();
    };
    try {
      const { pin, notes } = await fetch(first.source, { pin: first.pin, onProgress });
      for (const note of notes) reporter.note(maskValues(note));
      if (first.pin) return;
      for (const it of alike) pins.push({ repo: it.repo, address: addressOf(it), pin });
    } catch (error) {
      for (const it of alike) failures.set(it.target, describeFailure(it, error));
    }
  };
  const work = async (): Promise<void> => {
    for (let alike = waiting.shift(); alike?.[0]; alike = waiting.shift()) {
      await fetchForAll(alike[0], alike);
      done++;
      showProgress();
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return { pins, failures };
}

/** The store's errors know neither the target nor where the pin is written. */
function describeFailure({ target, fixedPin }: WantedDownload, error: unknown): Problem {
  const { code, message, hint } = toProblem(error, target);
  return {
    code,
    message: maskValues(message),
    hint:
      code === "pin-mismatch" && fixedPin
        ? "if the change is expected, put the new `sha256` or `ref` into the manifest with `dot edit`"
        : hint.replaceAll("<path>", () => shellPath(target)),
  };
}
