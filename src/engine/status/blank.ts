import type { Entry } from "../../model/entry.js";
import type { Base } from "../../model/finding.js";
import { type Content, sameContent } from "../../model/snapshot.js";
import { readBytes } from "../../system/read.js";
import { isBlank } from "../../text/blank.js";

/** Whether an entry's content means that its target must not exist. */
export function asksForNothing(entry: Entry, content: Content, base: Base | undefined): boolean {
  if (!entry.isAbsentIfBlank) return false;
  if (content.kind === "symlink") return content.to === "";
  const { data } = content;
  if (Buffer.isBuffer(data)) return isBlank(data);
  // A source that has been deployed as it is now need not be read again.
  const wasDeployed = base?.source === entry.source && sameContent(base, content);
  return !wasDeployed && typeof data === "string" && isBlank(readBytes(data));
}
