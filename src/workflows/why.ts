import type { Context } from "../engine/context.js";
import { type InventoryEntry, inventoryEntry } from "../engine/inventory.js";
import { notManaged, resolveTarget } from "../engine/resolve-path.js";
import { readStatus } from "../engine/status/read-status.js";
import { openRepoNamed } from "../engine/wanted/open-repos.js";
import { Wanted } from "../engine/wanted/wanted.js";
import type { Entry } from "../model/entry.js";
import { DotError } from "../model/errors.js";
import type { Finding } from "../model/finding.js";
import type { Path } from "../model/paths.js";
import { shellPath } from "../model/shell-word.js";

export interface Explanation {
  readonly finding: Finding;
  readonly row: InventoryEntry;
  /** The profile with which its repo was read. */
  readonly profile: string;
  /** Every entry for the path: the winner first, then what it shadows. */
  readonly layers: readonly Entry[];
}

/** Where one path comes from, and how it stands. */
export async function why(context: Context, typed: string): Promise<Explanation> {
  const wanted = await Wanted.read(context);
  const path = resolveTarget(context, wanted, typed);
  const { findings } = await readStatus(context, { paths: [path], wanted, lenient: true });
  const finding = findings.find((it) => it.path === path);
  if (!finding) throw unexplained(wanted, path);
  const contents = openRepoNamed(wanted.open, finding.repo)?.contents;
  return {
    finding,
    row: inventoryEntry(context, finding),
    profile: contents?.profile ?? context.host.profile,
    layers: finding.entry ? [finding.entry, ...(wanted.shadowed.get(path) ?? [])] : [],
  };
}

/** The source of an explained path. Throws if it has none. */
export function requireSource({ finding: { path, entry } }: Explanation): Path {
  if (entry?.source) return entry.source;
  const cause = entry ? "the manifest alone describes it" : "no repo wants it";
  const hint = `\`dot why ${shellPath(path)}\` says more`;
  throw new DotError("no-source", `${path} has no source: ${cause}`, hint);
}

function unexplained(wanted: Wanted, path: Path): DotError {
  if (wanted.directories.has(path)) {
    return new DotError(
      "directory",
      `${path} is a directory`,
      `\`dot list ${shellPath(path)}\` shows the files in it`,
    );
  }
  const deployed = [...wanted.entries.values()].find(({ source }) => source === path);
  if (deployed)
    return new DotError(
      "source",
      `${path} is the source of ${deployed.target}`,
      `run \`dot why ${shellPath(deployed.target)}\``,
    );
  const { code, message, hint } = notManaged(path);
  const ignoring = wanted.open.find(({ contents }) => contents.ignores(path, false));
  return new DotError(
    code,
    ignoring
      ? `${message}: the repo ${ignoring.repo.name} ignores it or has let go of it`
      : message,
    ignoring
      ? `\`dot ignore --list\` shows the rules; \`dot ignore --remove ${shellPath(path)}\` lets it be tracked`
      : hint,
  );
}
