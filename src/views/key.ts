import { shellWord } from "../model/shell-word.js";
import { abbreviate } from "../secrets/keys/recipient.js";
import type { KeyChange } from "../workflows/key/change-recipients.js";
import type { ListedKey } from "../workflows/key/keyed-repos.js";
import type { KeyList } from "../workflows/key/list.js";
import { printable } from "./format.js";
import type { Output, Screen } from "./output.js";
import { resultJson, resultText } from "./result.js";
import { table } from "./table.js";

export function keyChangeOutput(change: KeyChange, dryRun: boolean): Output {
  const { repo, added, removed, changes } = change;
  const width = changes.reduce((most, { action }) => Math.max(most, action.length), 0);
  const line = (verb: string, { recipient }: ListedKey): string =>
    `${verb.padEnd(width)}  ${printable(abbreviate(recipient))}`;
  const next =
    removed.length > 0
      ? "Next, run `dot sync`."
      : "Next, run `dot sync` here, then `dot pull` on the new host.";
  return {
    json: () => ({
      ...resultJson(change),
      repo: repo.name,
      added: added.map(keyJson),
      removed: removed.map(keyJson),
    }),
    text: () =>
      [
        ...added.map((it) => line("add", it)),
        ...removed.map((it) => line("remove", it)),
        resultText(change, dryRun, `The repo ${repo.name} is encrypted to that key already.`),
        ...(dryRun ? [] : [next]),
      ].join("\n"),
  };
}

export function keyListOutput(list: KeyList): Output {
  return {
    json: () => ({
      recipients: list.recipients.map((it) => ({ repo: it.repo, ...keyJson(it), self: it.self })),
      identities: list.identities.map(({ path, publicKey, locked }) => {
        return { path, key: publicKey?.key ?? null, locked };
      }),
    }),
    text: async (screen) => [await recipientsText(screen, list), ...nextStep(list)].join("\n\n"),
  };
}

function keyJson({ key, comment }: ListedKey): object {
  return { key, comment };
}

async function recipientsText(screen: Screen, { recipients }: KeyList): Promise<string> {
  if (recipients.length === 0) return "No repo lists a key yet.";
  const rows = recipients.map(({ repo, key, comment, self }) => [
    repo,
    screen.isPiped ? key : abbreviate(key),
    [comment, self && "(this host)"].filter(Boolean).join(" "),
  ]);
  return table(screen, ["REPO", "KEY", "COMMENT"], rows);
}

function nextStep({ recipients, identities }: KeyList): string[] {
  if (recipients.length === 0) return ["`dot track --encrypt <file>` adds this host's."];
  if (recipients.some(({ self }) => self)) return [];
  const own = identities.find(({ publicKey }) => publicKey)?.publicKey;
  if (!own)
    return ["`dot key` prints this host's key, for `dot key add` on a host that is listed."];
  const command = printable(`dot key add ${shellWord(own.recipient)}`);
  return [`This host is not listed. On one that is, run \`${command}\`.`];
}
