import { loadBytes } from "../engine/blob-store.js";
import type { Context } from "../engine/context.js";
import {
  contentAt,
  findOneHistoryTarget,
  type HistoryTarget,
  historyHint,
  type PastContent,
} from "../engine/past-content.js";
import { secretSearch } from "../engine/secrets/search.js";
import type { Ledger } from "../ledger/ledger.js";
import { readVersions } from "../ledger/versions.js";
import { DotError } from "../model/errors.js";
import { isEncrypted } from "../model/finding.js";
import type { Path } from "../model/paths.js";
import { shellPath } from "../model/shell-word.js";
import { type Content, isContent } from "../model/snapshot.js";
import { parseVersionSpec, type VersionSpec } from "../model/version-spec.js";

export interface ShowResult extends PastContent {
  readonly path: Path;
  readonly snapshot: Content;
  readonly bytes: Buffer;
}

/** A version of a file; by default the last one that had content. */
export async function show(
  context: Context,
  typed: string,
  at: string | undefined,
): Promise<ShowResult> {
  const target = await findOneHistoryTarget(context, typed);
  const spec = at === undefined ? latest(context.ledger, target) : parseVersionSpec(at, Date.now());
  const found = contentAt(context, target, spec);
  return { ...found, path: target.path, bytes: await loadBytes(context.ledger, found.snapshot) };
}

/** What the repos ask a file to hold. */
export async function showWanted(context: Context, typed: string): Promise<ShowResult> {
  const { path, finding } = await findOneHistoryTarget(context, typed);
  if (finding?.problem) throw DotError.from(finding.problem);
  if (!finding?.entry || !isContent(finding.wanted)) {
    const whom = context.preview ? `the profile ${context.preview}` : "this host";
    throw new DotError(
      "not-managed",
      `no repo wants ${path} for ${whom}`,
      historyHint({ path, finding, named: true }),
    );
  }
  const snapshot = finding.wanted;
  const bytes = await loadBytes(context.ledger, snapshot);
  const secret =
    isEncrypted(finding) || (await secretSearch(context.ledger)).holdsSecret(path, bytes);
  return { path, label: "wanted", version: null, at: Date.now(), snapshot, secret, bytes };
}

function latest(ledger: Ledger, { path }: HistoryTarget): VersionSpec {
  const row = readVersions(ledger, path).find(({ kind }) => kind !== null);
  if (row) return { type: "version", number: row.version };
  throw new DotError(
    "no-such-version",
    `this host's ledger has no version of ${path}`,
    `\`dot show --wanted ${shellPath(path)}\` shows what \`dot apply\` would put there`,
  );
}
