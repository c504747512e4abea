import type { Context } from "../../engine/context.js";
import { readStatus, type Status } from "../../engine/status/read-status.js";
import type { WantedDownload } from "../../engine/wanted/downloads.js";
import type { ReadOptions } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { addressOf, type NewPin } from "../../model/download.js";
import type { Problem } from "../../model/errors.js";
import { awaitsFetch, type Finding } from "../../model/finding.js";
import { PathScope } from "../../model/path-scope.js";
import type { Path } from "../../model/paths.js";
import type { Change } from "../../model/plan.js";

export interface FetchOptions {
  /** How the repos were read. Its `pins` are written too. */
  readonly reading?: ReadOptions | undefined;
  /** Reads the same status again. */
  classify(wanted: Wanted): Promise<Status>;
  /** Whether this target is to be written, if it differs from what is wanted. */
  isSelected(finding: Finding): boolean;
  /** The repos whose locks get the pins of the downloads that came from a local copy. */
  readonly repos?: ReadonlySet<string> | undefined;
  /** Local edits are to be overwritten. */
  readonly force?: boolean | undefined;
  /** Asks again for the secrets of the files that look right, too. */
  readonly refresh?: boolean | undefined;
}

export interface Fetched {
  readonly status: Status;
  /** The changes that write the new pins into their locks. */
  readonly pinning: readonly Change[];
}

/**
 * Reads the repos again, with leave to fetch, if a part of one is unknown without a secret.
 * Undefined if there is no need. With `refresh` it asks anew for the secrets that are known, too.
 */
export async function fetchForReading(
  context: Context,
  { open }: Wanted,
  reading?: ReadOptions,
  { refresh }: Pick<FetchOptions, "refresh"> = {},
): Promise<Wanted | undefined> {
  if (context.dryRun || !(refresh || open.some((it) => it.awaitsSecrets))) return undefined;
  return context.secretCache.whileFetching(() => Wanted.read(context, reading));
}

/** Fetches the downloads and secrets of the files that must be written, and no others. */
export async function fetchForWriting(
  context: Context,
  before: Status,
  options: FetchOptions,
): Promise<Fetched> {
  const { reading, classify } = options;
  const lacking = await findLacking(context, before, options);
  let status = before;
  let pins: readonly NewPin[] = reading?.pins ?? [];
  let failures: ReadonlyMap<Path, Problem> = new Map();
  if (lacking.length > 0) {
    const fetched = await (await import("../../engine/downloads/fetch-all.js")).fetchAll(
      context,
      lacking,
    );
    pins = [...pins, ...fetched.pins];
    failures = fetched.failures;
    status = await classify(await Wanted.read(context, { ...reading, pins }));
  }
  status = await withSecrets(context, status, options);
  pins = [...pinsOfCopies(status, options), ...pins];

  const findings = status.findings.map((finding): Finding => {
    const problem = awaitsFetch(finding) && failures.get(finding.path);
    return problem ? { ...finding, state: "error", problem } : finding;
  });
  const pinning =
    pins.length > 0
      ? (await import("../../engine/downloads/plan-pins.js")).planPins(context, status.wanted, pins)
      : [];
  return { status: { ...status, findings }, pinning };
}

function pinsOfCopies({ wanted, paths }: Status, { repos }: FetchOptions): NewPin[] {
  const scope = new PathScope(paths);
  return wanted.downloads.flatMap((download) => {
    const { repo, target, pin, isPinNew } = download;
    const isDue = pin && isPinNew && repos?.has(repo) && scope.touches(target);
    return isDue ? { repo, address: addressOf(download), pin } : [];
  });
}

/** The downloads that are needed now, and that the store does not hold whole. */
async function findLacking(
  { ledger }: Context,
  { wanted: { downloads }, findings }: Status,
  options: FetchOptions,
): Promise<WantedDownload[]> {
  if (downloads.length === 0) return [];
  const selected = findings.filter(options.isSelected);
  const awaited = new Set(selected.filter(awaitsFetch).map(({ path }) => path));
  const due = selected.filter((finding) => isToBeWritten(finding, options));
  const { discardDamaged } = await import("../../engine/downloads/discard-damaged.js");
  const damaged = await discardDamaged(ledger, downloads, due);
  return downloads.filter((it) => awaited.has(it.target) || damaged.includes(it));
}

/** A secret that has changed can make further files outdated, whose other secrets are then due too. */
async function withSecrets(
  context: Context,
  first: Status,
  options: FetchOptions,
): Promise<Status> {
  const asked = new Set<Path>();
  for (let status = first; ; ) {
    const { wanted, findings } = status;
    const paths = findings.flatMap((it) =>
      !asked.has(it.path) && needsSecrets(it, options) ? it.path : [],
    );
    if (paths.length === 0) return status;
    for (const path of paths) asked.add(path);
    await context.secretCache.whileFetching(() =>
      readStatus(context, { wanted, paths, orphans: false, records: false, lenient: true }),
    );
    status = await options.classify(wanted);
  }
}

function needsSecrets(finding: Finding, options: FetchOptions): boolean {
  const { cachedSecrets, entry } = finding;
  if (!entry || entry.origin.type === "unknown") return false;
  if (!cachedSecrets) return awaitsFetch(finding) && options.isSelected(finding);
  const isRefreshed =
    options.refresh === true && (cachedSecrets.has("variable") || cachedSecrets.has("answer"));
  return (isRefreshed || isToBeWritten(finding, options)) && options.isSelected(finding);
}

function isToBeWritten({ state }: Finding, { force = false }: FetchOptions): boolean {
  if (state === "modified" || state === "conflict") return force;
  return state === "new" || state === "missing" || state === "outdated" || state === "unlinked";
}
