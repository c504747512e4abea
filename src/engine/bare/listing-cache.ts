import type { Listing } from "../../git/bare/listing.js";
import { readMemo, writeMemo } from "../../ledger/memos.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { isOlderThanClockTick } from "../../system/inspector.js";
import { places } from "../../system/places.js";
import { stat } from "../../system/read.js";
import { readConfig } from "../../text/encoding.js";
import type { Context } from "../context.js";
import { writeCache } from "../write-cache.js";

/** The files of a git directory that a listing follows from, beside the branch. */
const GIT_FILES = [
  ...["index", "HEAD", "packed-refs", "reftable/tables.list"],
  ...["config", "info/attributes", "dot/pulled.json"],
];

/** Lists a bare repo. It starts git only if the git directory has changed since the last time. */
export async function readListing(
  context: Context,
  repo: Repo,
  afterPull?: string,
): Promise<Listing> {
  const name = `files of ${repo.name}`;
  const stamp = afterPull ? undefined : stampOf(repo);
  const memo = readMemo(context.ledger, name, repo.path);
  const known: { stamp?: string; listing?: Listing } = memo ? JSON.parse(memo) : {};
  if (known.listing && stamp !== undefined && known.stamp === stamp) return known.listing;

  const { listBareRepo } = await import("../../git/bare/listing.js");
  const listing = listBareRepo(repo.target, repo, { earlier: known.listing, afterPull });
  // A file that cannot be read may be repaired from outside the git directory.
  const isLasting = listing.files.every(({ problem }) => !problem);
  const output = JSON.stringify({ stamp: isLasting ? stamp : undefined, listing });
  writeCache(context, (ledger) => writeMemo(ledger, name, repo.path, output));
  return listing;
}

/** A text that changes whenever the listing might. Undefined if that cannot be guaranteed. */
function stampOf({ path, target, trusted }: Repo): string | undefined {
  const branch = /^ref: (.+)/.exec(readConfig(joinPath(path, "HEAD"))?.text ?? "")?.[1];
  const files: Path[] = [
    ...[...GIT_FILES, branch ?? "HEAD"].map((name) => joinPath(path, name)),
    ...[joinPath(target, ".gitattributes"), joinPath(places().config, "git/attributes")],
  ];
  const [all, now] = [files.map((file) => stat(file)), Date.now()];
  if (!all.every((stats) => !stats || isOlderThanClockTick(stats, now))) return undefined;
  return JSON.stringify([trusted, all.map((it) => it && [it.ino, it.size, it.ctimeMs])]);
}
