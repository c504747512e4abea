import { bytesToCompare } from "../../engine/blob-store.js";
import { compareContent } from "../../engine/compare.js";
import type { Context } from "../../engine/context.js";
import { type HistoryTarget, loadVersion, type PastContent } from "../../engine/past-content.js";
import type { Committed } from "../../git/log.js";
import type { Ledger } from "../../ledger/ledger.js";
import { isSecretHash } from "../../ledger/secret-blobs.js";
import { readVersions } from "../../ledger/versions.js";
import { isEncrypted } from "../../model/finding.js";
import { ABSENT, isContent } from "../../model/snapshot.js";
import { isSecretFile } from "../../secrets/known-values.js";
import { decodeText } from "../../text/encoding.js";
import { commitsOf, loadIfReadable } from "./commits.js";
import type { HistoryEvent, HistoryOptions } from "./event.js";

/** An event, with a way to read what the file held after it. */
interface Step {
  readonly event: HistoryEvent;
  load(): PastContent | undefined;
}

const NOTHING = { label: "nothing", snapshot: ABSENT, secret: false };

/** A file's versions on this host, newest first. */
export function versionEvents(
  context: Context,
  target: HistoryTarget,
  options: HistoryOptions,
): Promise<HistoryEvent[]> {
  const { ledger, host } = context;
  const { path } = target;
  const isHidden = isEncrypted(target.finding ?? {});
  const steps = readVersions(ledger, path).map((row): Step => {
    const { version, at, event, size, mode } = row;
    const hash = row.secret || isHidden || isSecretHash(ledger, row.hash ?? "") ? null : row.hash;
    return {
      event: { path, version, at, host: host.name, event, hash, size, mode },
      load: () => loadVersion(ledger, target, row),
    };
  });
  return select(context, target, steps, options);
}

/** The commits of a file's source, newest first. */
export function commitEvents(
  context: Context,
  target: HistoryTarget,
  options: HistoryOptions,
): Promise<HistoryEvent[]> {
  const { ledger, reporter } = context;
  const steps = commitsOf(context, target).map((commit): Step => {
    const load = (): PastContent | undefined => loadIfReadable(reporter, target, commit);
    // A filter may prompt, so it runs only where the content itself was asked for.
    const isRead =
      options.detail === "patches" || (options.detail === "hashes" && !commit.content?.isFiltered);
    const past = isRead ? load() : undefined;
    return { event: commitEvent(ledger, target, commit, past), load: isRead ? () => past : load };
  });
  // git has only the encrypted form of such a file, which no search can match.
  const isOpaque =
    (options.search ?? options.key) !== undefined && isEncrypted(target.finding ?? {});
  return select(context, target, isOpaque ? [] : steps, options);
}

function commitEvent(
  ledger: Ledger,
  { path }: HistoryTarget,
  { commit: id, at, author, subject, content: stored }: Committed,
  past: PastContent | undefined,
): HistoryEvent {
  const content = past && !past.secret && isContent(past.snapshot) ? past.snapshot : undefined;
  const hasHash = content && !isSecretFile(path) && !isSecretHash(ledger, content.hash);
  return {
    path,
    version: null,
    at,
    host: null,
    event: stored ? "committed" : "dropped",
    hash: hasHash ? content.hash : null,
    size: content?.size ?? null,
    mode: null,
    commit: { id, author, subject },
  };
}

/** The events that the options ask for, each compared with the one before it where that is needed. */
async function select(
  context: Context,
  target: HistoryTarget,
  steps: readonly Step[],
  { detail, since = 0, search, key, reveal }: HistoryOptions,
): Promise<HistoryEvent[]> {
  const { ledger, reporter } = context;
  const all =
    key === undefined
      ? [...steps.entries()]
      : await changingKey(context, target, steps, { key, reveal });
  const recent = all.filter(([, { event }]) => event.at >= since);
  if (detail !== "patches" && search === undefined) return recent.map(([, { event }]) => event);
  const counter = new Occurrences(ledger, search ?? "");
  const events: HistoryEvent[] = [];
  for (const [index, { event, load }] of recent) {
    const [from, to] = [index + 1 < steps.length ? steps[index + 1]?.load() : NOTHING, load()];
    const secret = Boolean(from?.secret || to?.secret);
    if (search !== undefined && secret && !reveal) {
      reporter.note(`${event.path} is encrypted, and is searched only with --reveal`);
      continue;
    }
    const match = search === undefined || !from || !to ? undefined : await counter.change(from, to);
    if (search !== undefined && !match) continue;
    const change =
      detail === "patches" && from && to
        ? await compareContent(ledger, event.path, from, to, { secret, reveal })
        : undefined;
    events.push({ ...event, match, change });
  }
  return events;
}

/** The steps that give a key another value, newest first, each with its place among all steps. */
async function changingKey(
  { ledger, reporter }: Context,
  target: HistoryTarget,
  steps: readonly Step[],
  options: { readonly key: string; readonly reveal: boolean | undefined },
): Promise<[number, Step][]> {
  const { NO_VALUE, readKeyValue } = await import("./key-values.js");
  const changing: [number, Step][] = [];
  let last = NO_VALUE;
  for (const [index, { event, load }] of [...steps.entries()].reverse()) {
    const past = load();
    const isHidden = past?.secret && !options.reveal;
    if (isHidden) reporter.note(`${event.path} is encrypted, and is searched only with --reveal`);
    const value = past && !isHidden ? await readKeyValue(ledger, target, past, options) : undefined;
    if (!value || value.id === last.id) continue;
    changing.push([index, { event: { ...event, value: value.shown }, load }]);
    last = value;
  }
  return changing.reverse();
}

/** Counts a text in versions, as `git log -S` does, and reads each content once. */
class Occurrences {
  readonly #byHash = new Map<string, number>();

  constructor(
    private readonly ledger: Ledger,
    private readonly text: string,
  ) {}

  async change(
    from: Pick<PastContent, "snapshot">,
    to: PastContent,
  ): Promise<HistoryEvent["match"]> {
    const [before, after] = [await this.#count(from), await this.#count(to)];
    return before === after ? undefined : after > before ? "added" : "removed";
  }

  async #count({ snapshot }: Pick<PastContent, "snapshot">): Promise<number> {
    if (!isContent(snapshot)) return 0;
    const count =
      this.#byHash.get(snapshot.hash) ??
      decodeText(await bytesToCompare(this.ledger, snapshot)).text.split(this.text).length - 1;
    this.#byHash.set(snapshot.hash, count);
    return count;
  }
}
