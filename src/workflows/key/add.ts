import type { Context } from "../../engine/context.js";
import { includesKey } from "../../secrets/keys/recipient.js";
import { changeRecipients, type KeyChange } from "./change-recipients.js";
import { readGivenKeys } from "./given-keys.js";
import { chooseKeyedRepo, toListedKey } from "./keyed-repos.js";
import { findUnlistedOwnKey } from "./own-key.js";

/** Lets more keys read a repo's encrypted files. */
export async function addKeys(
  context: Context,
  words: readonly string[],
  repoName: string | undefined,
): Promise<KeyChange> {
  const given = await readGivenKeys(context.reporter, words);
  const work = async (): Promise<KeyChange> => {
    const keyed = await chooseKeyedRepo(context, repoName);
    const recipients = keyed.listed.map(({ recipient }) => recipient);
    for (const key of given) if (!includesKey(recipients, key)) recipients.push(key);
    // If this host were not listed, it could not read what the new host saves.
    const own = await findUnlistedOwnKey(context, recipients);
    if (own) recipients.push(own);
    const added = recipients.slice(keyed.listed.length).map((it) => toListedKey(it));
    const result = await changeRecipients(context, keyed, recipients);
    return { ...result, repo: keyed.repo, added, removed: [] };
  };
  return context.repos.length === 0 ? work() : context.exclusive(work);
}
