import type { Ledger } from "../../ledger/ledger.js";
import type { Finding } from "../../model/finding.js";
import { isContent, type Snapshot } from "../../model/snapshot.js";
import type { State } from "../../model/state.js";
import { sha256Of } from "../../system/sha256.js";
import { loadBytes } from "../blob-store.js";
import { openRepoNamed } from "../wanted/open-repos.js";
import type { Wanted } from "../wanted/wanted.js";

/**
 * Gives a conflict a direction where the repo's own tool has noted what it last wrote. That note
 * stands in for a base that dot lacks, or is newer than dot's.
 */
export async function withDirections(
  ledger: Ledger,
  { open }: Wanted,
  findings: Finding[],
): Promise<Finding[]> {
  for (const [index, finding] of findings.entries()) {
    if (finding.state !== "conflict" || !finding.entry || finding.partial) continue;
    const { contents } = openRepoNamed(open, finding.repo) ?? {};
    try {
      const written = await contents?.lastWrittenTo?.(finding.path);
      if (written) findings[index] = { ...finding, state: await stateOf(ledger, finding, written) };
    } catch {
      // What cannot be told stays a conflict, which overwrites nothing.
    }
  }
  return findings;
}

async function stateOf(ledger: Ledger, finding: Finding, written: string): Promise<State> {
  const { actual, wanted, base } = finding;
  const isWritten = async (side: Snapshot): Promise<boolean> =>
    isContent(side) &&
    written ===
      sha256Of([side.kind === "file" ? await loadBytes(ledger, side) : Buffer.from(side.to)]);
  if (await isWritten(actual)) return "outdated";
  return !base && isContent(actual) && (await isWritten(wanted)) ? "modified" : "conflict";
}
