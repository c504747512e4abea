import { bytesToCompare } from "../../engine/blob-store.js";
import { type Comparison, type LabelledContent, maskedText } from "../../engine/compare.js";
import type { Context } from "../../engine/context.js";
import { runDifftool } from "../../git/difftool.js";
import type { Ledger } from "../../ledger/ledger.js";
import { type AbsolutePath, nameOf } from "../../model/paths.js";
import { sameContent } from "../../model/snapshot.js";
import { expand } from "../../system/home.js";
import { realPath } from "../../system/read.js";
import { TemporaryDirectory } from "../../system/temporary-directory.js";
import { decodeText, encodeText, isBinary } from "../../text/encoding.js";
import type { Differences } from "./diff.js";

export interface ToolOptions {
  /** By default, git's `diff.tool`. */
  readonly name: string | undefined;
  readonly reveal: boolean;
}

/** Opens each comparison in the user's difftool. Those that it cannot show are added to the skips. */
export async function openInTool(
  { ledger }: Context,
  { comparisons, skipped }: Differences,
  { name, reveal }: ToolOptions,
): Promise<Differences> {
  const unshown = [...skipped];
  for (const comparison of comparisons) {
    const { path, from, to, note } = comparison;
    if (sameContent(from.snapshot, to.snapshot)) {
      unshown.push({ path, reason: note ?? "the content is the same" });
      continue;
    }
    const copies = TemporaryDirectory.inMemory();
    try {
      const fileFor = (side: LabelledContent, folder: string): Promise<AbsolutePath | undefined> =>
        showable(ledger, comparison, side, reveal).then((it) =>
          Buffer.isBuffer(it) ? copies.write(`${folder}/${nameOf(path)}`, it, 0o400) : it,
        );
      const [left, right] = [await fileFor(from, "old"), await fileFor(to, "new")];
      if (left && right) runDifftool(left, right, name);
      else unshown.push({ path, reason: "it is secret", hint: "`--reveal` shows it" });
    } finally {
      copies.remove();
    }
  }
  return { comparisons, skipped: unshown };
}

/**
 * What the tool may see of one side. That is the target itself if it has nothing to mask, so that
 * the user can edit it in the tool.
 */
async function showable(
  ledger: Ledger,
  { path, secret }: Comparison,
  { snapshot }: LabelledContent,
  reveal: boolean,
): Promise<AbsolutePath | Buffer | undefined> {
  if (secret && !reveal) return undefined;
  const bytes = await bytesToCompare(ledger, snapshot);
  const { text, format } = decodeText(bytes);
  const masked = isBinary(bytes)
    ? text
    : await maskedText(ledger, path, snapshot, text, { secret, reveal });
  if (masked !== text) return masked === undefined ? undefined : encodeText(masked, format);
  const file = snapshot.kind === "file" && typeof snapshot.data === "string" && snapshot.data;
  return file && realPath(file) === realPath(path) ? expand(realPath(path)) : bytes;
}
