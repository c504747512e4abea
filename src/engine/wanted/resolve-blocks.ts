import type { Entry } from "../../model/entry.js";
import { isEncrypted } from "../../model/finding.js";
import { asFragment } from "./resolve-concat.js";
import type { Wanted } from "./wanted.js";

/** The same entry; but if it is a block, one that asks for every repo's block in its target. */
export async function resolveBlocks(entry: Entry, wanted: Wanted): Promise<Entry> {
  if (entry.part?.type !== "blocks") return entry;
  const layers = wanted.layersOf(entry.target);
  // Of one repo's variants, the first wins.
  const blocks = layers
    .filter(
      (it) => it.part?.type === "blocks" && layers.find(({ repo }) => repo === it.repo) === it,
    )
    .reverse();
  const { blocksOrigin } = await import("../../templates/blocks.js");
  const origin = blocksOrigin(
    entry.target,
    blocks.map((it) => ({ name: it.repo, ...asFragment(it) })),
  );
  const isSecret = blocks.some((it) => isEncrypted({ entry: it }));
  // `sync` deploys nothing of an untrusted repo, so such a repo has to stand for all.
  const { repo, source } = blocks.find((it) => !wanted.repo(it.repo)?.trusted) ?? entry;
  return { ...entry, repo, source, origin: { ...origin, by: isSecret ? "encrypted" : "blocks" } };
}
