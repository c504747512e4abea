import type { Context } from "../../engine/context.js";
import { DotError } from "../../model/errors.js";
import { readHostKeys } from "../../secrets/keys/host-keys.js";
import { knownPublicKeys } from "../../secrets/keys/own-recipient.js";
import { abbreviate, includesKey, withoutComment } from "../../secrets/keys/recipient.js";
import { changeRecipients, type KeyChange } from "./change-recipients.js";
import { chooseKeyedRepo, type KeyedRepo, type ListedKey } from "./keyed-repos.js";
import { findUnlistedOwnKey } from "./own-key.js";

/** Takes a key off a repo's list, and encrypts the repo's encrypted files without it. */
export function removeKey(
  context: Context,
  typed: string,
  repoName: string | undefined,
): Promise<KeyChange> {
  const work = async (): Promise<KeyChange> => {
    const keyed = await chooseKeyedRepo(context, repoName);
    const removed = findListed(keyed, typed.trim());
    const staying = keyed.listed.filter(({ key }) => key !== removed.key);
    const recipients = staying.map(({ recipient }) => recipient);
    await requireRemovable(context, keyed, removed, recipients);
    const result = await changeRecipients(context, keyed, recipients);
    context.reporter.warn(
      "that key still opens the versions in git's history, so change the secrets that it must not know",
    );
    return { ...result, repo: keyed.repo, added: [], removed: [removed] };
  };
  return context.repos.length === 0 ? work() : context.exclusive(work);
}

/** The whole key or the whole comment wins over a start of either. */
function findListed({ repo, listed }: KeyedRepo, typed: string): ListedKey {
  const start = /^(?:ssh-|age1)/.test(typed) ? withoutComment(typed).replace(/…$/, "") : typed;
  const isExact = ({ key, comment }: ListedKey): boolean => key === start || comment === typed;
  const isStarted = ({ key, comment }: ListedKey): boolean =>
    [key, key.replace(/^.* /, ""), comment].some((name) => name?.startsWith(start));
  const matches = typed === "" ? [] : listed.filter(listed.some(isExact) ? isExact : isStarted);
  const [first] = matches;
  if (!first) {
    const message = `no key of the repo ${repo.name} is, or starts with, what you gave`;
    throw new DotError("recipient", message, "`dot key list` shows the keys and their comments");
  }
  if (matches.every(({ key }) => key === first.key)) return first;
  const names = matches.map(({ recipient }) => abbreviate(recipient)).join(", ");
  throw new DotError("recipient", `several keys match: ${names}`, "give more of the key itself");
}

async function requireRemovable(
  context: Context,
  { repo }: KeyedRepo,
  { recipient }: ListedKey,
  staying: readonly string[],
): Promise<void> {
  if (staying.length === 0) {
    const message = `${abbreviate(recipient)} is the last key of the repo ${repo.name}`;
    throw new DotError(
      "recipient",
      message,
      "add the key that replaces it first, with `dot key add`",
    );
  }
  // A host can always read what it writes, so removing its only key here would take nothing away.
  if (!(await findUnlistedOwnKey(context, staying))) return;
  if (!includesKey((await readHostKeys()).flatMap(knownPublicKeys), recipient)) return;
  throw new DotError(
    "recipient",
    `${abbreviate(recipient)} is this host's only key in the repo ${repo.name}`,
    "remove it on another host, or first add another key of this host with `dot key add`",
  );
}
