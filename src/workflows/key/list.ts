import type { Context } from "../../engine/context.js";
import type { Path } from "../../model/paths.js";
import { readHostKeys } from "../../secrets/keys/host-keys.js";
import { includesKey } from "../../secrets/keys/recipient.js";
import { type ListedKey, readKeyedRepos, toListedKey } from "./keyed-repos.js";

export interface KeyList {
  readonly recipients: readonly (ListedKey & { readonly repo: string; readonly self: boolean })[];
  readonly identities: readonly OwnKey[];
}

interface OwnKey {
  readonly path: Path;
  /** Undefined if only the passphrase would reveal it. */
  readonly publicKey: ListedKey | undefined;
  readonly locked: boolean;
}

/** The repos' recipients, and this host's own keys. */
export async function listKeys(context: Context, repoName: string | undefined): Promise<KeyList> {
  const keys = await readHostKeys();
  const own = keys.flatMap(({ publicKeys }) => publicKeys);
  const repos = await readKeyedRepos(context, repoName);
  return {
    recipients: repos.flatMap(({ repo, listed }) =>
      listed.map((it) => ({ ...it, repo: repo.name, self: includesKey(own, it.key) })),
    ),
    identities: keys.flatMap(({ type, path, publicKeys }) => {
      const known = publicKeys.length > 0 ? publicKeys.map((it) => toListedKey(it)) : [undefined];
      return known.map((publicKey) => ({ path, publicKey, locked: type === "locked" }));
    }),
  };
}
