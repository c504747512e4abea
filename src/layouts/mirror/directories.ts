import type { Path } from "../../model/paths.js";
import type { RepoContents } from "../layout.js";
import { mayChangeDirectory } from "../trust.js";
import type { Mirror } from "./entries.js";
import { canonical } from "./rules.js";
import type { SourceTree } from "./tree.js";

type DirectoryRequests = Pick<RepoContents, "unknown" | "directoryModes" | "directories">;

/** Adds the keys with `directory: true`, which must exist on this host even when they are empty. */
export function withDirectories(
  mirror: Mirror,
  tree: SourceTree,
  requests: DirectoryRequests,
): DirectoryRequests {
  const { repo, rules, conditions, chain } = mirror;
  const listed = [...rules.listed()].filter(({ own }) => own.directory);
  if (listed.length === 0) return requests;

  const files = new Set(
    tree.files
      .filter(({ profile }) => profile === undefined || chain.includes(profile))
      .map(({ key }) => canonical(key)),
  );
  const directories: Path[] = [];
  const unknown = [...requests.unknown];
  const directoryModes = new Map(requests.directoryModes);
  for (const { key, own } of listed) {
    const settings = rules.at(key);
    const path = rules.targetOf(key, settings);
    if (!mayChangeDirectory(repo, path)) continue;
    // A key outranks an ignore pattern: an empty directory's later content is often ignored.
    const verdict = !settings.untracked && conditions.wanted(settings.conditions);
    if (verdict === false) continue;
    if (verdict !== true) {
      unknown.push({ path, problem: verdict });
    } else if (files.has(canonical(key))) {
      const message = `${key} has \`directory: true\`, but the repo holds a file for it`;
      const hint = "remove that setting with `dot edit`, or delete the file from the repo";
      unknown.push({ path, problem: { code: "config", message, hint } });
    } else {
      directories.push(path);
      if (own.mode !== undefined) directoryModes.set(path, own.mode);
    }
  }
  return { unknown, directoryModes, directories };
}
