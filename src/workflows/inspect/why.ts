import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import type { Session } from "../session/session.js";
import { notManaged, resolveTarget } from "../session/spelling.js";
import { Wanted } from "../session/wanted.js";
import { survey } from "../survey/survey.js";
import { type InventoryEntry, inventoryEntry } from "./inventory.js";

export interface Explanation {
  readonly finding: Finding;
  readonly row: InventoryEntry;
  /** The profile with which its repo was read. */
  readonly profile: string;
  /** Every entry for the path: the winner first, then what it shadows. */
  readonly layers: readonly Entry[];
}

/** Where one path comes from, and how it stands. */
export async function why(session: Session, typed: string): Promise<Explanation> {
  const wanted = await Wanted.read(session);
  const path = resolveTarget(session, wanted, typed);
  const { findings } = await survey(session, { paths: [path], wanted, lenient: true });
  const finding = findings.find((it) => it.path === path);
  if (!finding) throw unexplained(wanted, path);
  const reading = wanted.open.find(({ repo }) => repo.name === finding.repo)?.reading;
  return {
    finding,
    row: inventoryEntry(session, finding),
    profile: reading?.profile ?? session.host.profile,
    layers: finding.entry ? [finding.entry, ...(wanted.shadowed.get(path) ?? [])] : [],
  };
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
  const ignoring = wanted.open.find(({ reading }) => reading.ignores(path, false));
  return new DotError(
    code,
    ignoring
      ? `${message}: the repo ${ignoring.repo.name} ignores it or has let go of it`
      : message,
    hint,
  );
}
