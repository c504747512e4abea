import type { RepoEditor, StoredContent } from "../../../layouts/repo-editor.js";
import type { Ledger } from "../../../ledger/ledger.js";
import type { Entry, SourceEdit } from "../../../model/entry.js";
import { DotError } from "../../../model/errors.js";
import type { Path } from "../../../model/paths.js";
import { type Change, replacement } from "../../../model/plan.js";
import { ABSENT, asCopy, type Content, isContent } from "../../../model/snapshot.js";
import { lstat } from "../../../system/read.js";
import { isBlank } from "../../../text/blank.js";
import { loadBytes } from "../../blob-store.js";
import type { FileToStore } from "./store.js";

// In some layouts a source's name holds its settings, so storing a file can rename its source.

/** The file as the layout can hold it: under the name that fits it, and with that name's mode. */
export async function asNamed(
  ledger: Ledger,
  editor: RepoEditor,
  toStore: FileToStore,
): Promise<FileToStore> {
  if (!editor.entryToStore || toStore.entry.source === null) return toStore;
  const entry = editor.entryToStore(toStore.entry, await describe(ledger, toStore.content));
  if (entry.source && entry.source !== toStore.entry.source && lstat(entry.source)) {
    throw new DotError("exists", `${entry.source} already exists`, "remove it from the repo");
  }
  const fresh = toStore.fresh || isLink(entry) !== isLink(toStore.entry);
  return { ...toStore, entry, fresh, content: asCopy(toStore.content, entry.mode) };
}

/** The edits of a source, for its new name. */
export function withNewName(
  edits: readonly SourceEdit[] | undefined,
  from: Path | null,
  to: Path | null,
): SourceEdit[] | undefined {
  return edits?.map((edit) => (to && edit.path === from ? { ...edit, path: to } : edit));
}

/** Makes a change that was planned for the source's new name rename it too. */
export function withRenaming(
  change: Change,
  { entry, current }: FileToStore,
  to: Path | null,
): Change {
  const [from, { source }] = [entry.source, current];
  if (from === null || to === null || from === to || !isContent(source)) return change;
  const write = change.effects.find((it) => it.type === "replace" && it.path === to);
  const others = change.effects.filter((it) => it !== write);
  const creation = replacement(
    to,
    ABSENT,
    write?.type === "replace" ? write.after : asCopy(source),
  );
  return { ...change, effects: [creation, ...others, replacement(from, source, ABSENT)] };
}

async function describe(ledger: Ledger, content: Content): Promise<StoredContent> {
  if (content.kind === "symlink") return { kind: "symlink" };
  return { kind: "file", mode: content.mode, isBlank: isBlank(await loadBytes(ledger, content)) };
}

function isLink({ origin }: Entry): boolean {
  return origin.type === "generated" && origin.isLink === true;
}
