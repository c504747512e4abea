import type { GeneratedOrigin, SourceText } from "../model/entry.js";
import { DotError, toProblem } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import type { SecretCache, SecretKey } from "../model/secret-cache.js";
import { readBytes } from "../system/read.js";
import { decrypt, encrypt, isEncryptedTo, needsPassphrase, withArmor } from "./age.js";

/** A source that is kept encrypted, to `recipients` and to the host that writes it. */
export interface EncryptedSource {
  readonly path: Path;
  readonly repo: string;
  readonly recipients: readonly string[];
  /** Keeps what only a key with a passphrase can decrypt, so that looking asks for none. */
  readonly cache: SecretCache;
}

/** With `asTemplate`, the decrypted text is a template, and that function gives its origin. */
export function encryptedOrigin(
  source: EncryptedSource,
  asTemplate?: (text: SourceText) => GeneratedOrigin,
): GeneratedOrigin {
  const { path, recipients } = source;
  const text = encryptedText(source);
  const template = asTemplate?.(text);
  return {
    type: "generated",
    by: "encrypted",
    render: template ? () => quietly(path, template.render()) : text.read,
    toSourceEdits: template
      ? (edited) => quietly(path, template.toSourceEdits(edited))
      : text.write,
    template: template && text,
    async refresh() {
      if (recipients.length === 0 || (await isEncryptedTo(readBytes(path), recipients))) return [];
      return text.write(await text.read());
    },
  };
}

/** The secret cache knows a source by its encrypted bytes. */
export function cacheKeyFor(repo: string, path: Path, encrypted: Buffer): SecretKey {
  return { type: "file", repo, name: path, input: encrypted.toString("latin1") };
}

function encryptedText({ path, repo, recipients, cache }: EncryptedSource): SourceText {
  const keyFor = (encrypted: Buffer): SecretKey => cacheKeyFor(repo, path, encrypted);
  return {
    async read() {
      const encrypted = readBytes(path);
      const open = (): Promise<Buffer> => decrypt(encrypted, path);
      return (await needsPassphrase(encrypted)) ? cache.getAsync(keyFor(encrypted), open) : open();
    },
    async write(plain) {
      const bytes = await withArmor(await encrypt(plain, recipients));
      if (await needsPassphrase(bytes)) cache.put(keyFor(bytes), plain);
      return [{ path, bytes }];
    },
  };
}

/** A template's error may quote the template, which is a secret here. Only the line's number is kept. */
async function quietly<T>(source: Path, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const { code, message } = toProblem(error);
    if (code !== "template" && code !== "generated-line") throw error;
    const line = /\bline \d+/.exec(message)?.[0] ?? "a line";
    const cause =
      code === "template"
        ? `${source}: ${line} of the encrypted template has an error`
        : `the edit touches ${line}, which ${source} generates`;
    const hint = "`dot edit <file>` opens the template; `dot apply --force` drops an edit";
    throw new DotError(code, cause, hint);
  }
}
