import type { Finding } from "../../model/finding.js";
import type { Wanted } from "../wanted/wanted.js";

/** A downloaded file that the repo's own tool has written is no local edit, but another version. */
export async function withoutFalseConflicts(
  { open }: Wanted,
  findings: Finding[],
): Promise<Finding[]> {
  let settled = findings;
  for (const { repo, contents } of open) {
    const isUnedited = contents.downloads?.isUnedited;
    if (!isUnedited) continue;
    const unedited = new Set<Finding>();
    for (const finding of findings) {
      const { state, entry, path } = finding;
      const isDownloaded = entry?.repo === repo.name && entry.origin.type === "download";
      if (state === "conflict" && isDownloaded && (await isUnedited(path))) unedited.add(finding);
    }
    settled = settled.map((it) => (unedited.has(it) ? { ...it, state: "outdated" } : it));
  }
  return settled;
}
