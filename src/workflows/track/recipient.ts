import type { RepoEditor } from "../../layouts/repo-editor.js";

/** This host's key, if a repo in which it starts to encrypt a file lists none of its keys. */
export async function recipientToAdd(editor: RepoEditor): Promise<string | undefined> {
  if (!editor.recipients) return undefined;
  const { recipientToList } = await import("../../secrets/keys/own-recipient.js");
  return recipientToList(editor.recipients());
}
