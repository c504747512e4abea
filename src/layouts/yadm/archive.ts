import type { Entry, Origin } from "../../model/entry.js";
import { DotError, errorCode, type Problem, toProblem } from "../../model/errors.js";
import { joinPath } from "../../model/paths.js";
import type { SecretKey } from "../../model/secret-cache.js";
import { hashBytes } from "../../system/hash.js";
import { lstat } from "../../system/read.js";
import type { Member } from "./decrypt.js";
import type { YadmRepo } from "./yadm-repo.js";

/** What the secret cache keeps of an archive. */
interface Unlocked {
  readonly hash: string;
  readonly members: readonly Member[];
}

export interface Archive {
  /** The files that it held when it was last decrypted. */
  readonly entries: readonly Entry[];
  readonly exists: boolean;
  readonly warnings: readonly string[];
  /** Whether it has yet to be decrypted as it is now. */
  readonly isLocked: boolean;
}

/** Even the names in the archive are encrypted, so only the secret cache can tell them without a prompt. */
export async function readArchive(yadm: YadmRepo): Promise<Archive> {
  const { repo, context, files, archive } = yadm;
  const exists = files.isTracked(archive) || lstat(archive) !== undefined;
  if (!exists || !repo.trusted) return { entries: [], exists, isLocked: false, warnings: [] };
  const key: SecretKey = { type: "file", repo: repo.name, name: archive, input: "archive" };
  const bytes = await files.read(archive);
  const hash = hashBytes(bytes);
  const decrypt = async (): Promise<Buffer> => {
    const members = await (await import("./decrypt.js")).decryptArchive(yadm, bytes);
    return Buffer.from(JSON.stringify({ hash, members }));
  };
  const parse = (value?: Buffer): Unlocked | undefined => value && JSON.parse(value.toString());
  let known = parse(context.secretCache.peek(key));
  let failure: Problem | undefined;
  try {
    if (known?.hash !== hash) known = parse(await context.secretCache.getAsync(key, decrypt));
  } catch (error) {
    // A host may lack the key on purpose, so this is no error.
    if (errorCode(error) !== "not-fetched") failure = toProblem(error);
  }
  const isLocked = known?.hash !== hash;
  const stale =
    known && isLocked ? [`${archive} has changed; \`dot apply\` decrypts it again`] : [];
  const entries = known?.members.map((member) => toEntry(yadm, member)) ?? [];
  return {
    entries,
    exists,
    isLocked,
    warnings: failure ? [`${failure.message}; ${failure.hint}`] : stale,
  };
}

function toEntry(
  { repo, archive, settings }: YadmRepo,
  { name, mode, content, link }: Member,
): Entry {
  const target = joinPath(repo.target, name);
  const common = { target, repo: repo.name, source: null, method: "copy" } as const;
  if (link !== undefined) return { ...common, origin: { type: "link", to: link } };
  const origin: Origin = {
    type: "generated",
    by: "encrypted",
    render: async () => Buffer.from(content, "base64"),
    async toSourceEdits() {
      const message = `${target} comes from ${archive}, which dot does not write`;
      throw new DotError("generated", message, "run `yadm encrypt`, then `dot apply`");
    },
  };
  return {
    ...common,
    origin,
    mode: mode & (settings.flag("yadm.auto-perms", true) ? 0o700 : 0o777),
  };
}
