import type { GeneratedOrigin, SourceText } from "../model/entry.js";
import { DotError, toProblem } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import type { SecretCache, SecretKey } from "../model/secret-cache.js";
import { readBytes } from "../system/read.js";

/** One way to encrypt sources. */
export interface Cipher {
  encrypt(plain: Buffer): Promise<Buffer>;
  /** `name` is how messages call the content. */
  decrypt(bytes: Buffer, name: string): Promise<Buffer>;
  /** Whether decrypting these bytes may trouble the user. Finding that out never does. */
  mayAsk(bytes: Buffer): Promise<boolean>;
  /** What a file lacks until then, if not the passphrase of a key. */
  readonly lack?: string;
}

/** A source that is kept encrypted. */
export interface CipherSource {
  readonly path: Path;
  readonly repo: string;
  readonly cipher: Cipher;
  /** Keeps what only a key with a passphrase can decrypt, so that looking asks for none. */
  readonly cache: SecretCache;
}

/** Gives the origin of a source whose decrypted text is a template. */
export type AsTemplate = (text: SourceText) => GeneratedOrigin;

export function cipherOrigin(source: CipherSource, asTemplate?: AsTemplate): GeneratedOrigin {
  const { path } = source;
  const text = encryptedText(source);
  const template = asTemplate?.(text);
  return {
    type: "generated",
    by: "encrypted",
    render: template ? () => hidingTemplateText(path, template.render()) : text.read,
    toSourceEdits: template
      ? (edited) => hidingTemplateText(path, template.toSourceEdits(edited))
      : text.write,
    template: template && text,
  };
}

/** The secret cache knows a source by its encrypted bytes. */
export function cacheKeyFor(repo: string, name: string, encrypted: Buffer): SecretKey {
  return { type: "file", repo, name, input: encrypted.toString("latin1") };
}

/** Decrypts, through the secret cache if that may trouble the user. */
export async function decryptCached(
  { repo, cipher, cache }: Omit<CipherSource, "path">,
  bytes: Buffer,
  name: string,
): Promise<Buffer> {
  const open = (): Promise<Buffer> => cipher.decrypt(bytes, name);
  if (!(await cipher.mayAsk(bytes))) return open();
  return cache.getAsync({ ...cacheKeyFor(repo, name, bytes), lack: cipher.lack }, open);
}

export function encryptedText(source: CipherSource): SourceText {
  const { path, repo, cipher, cache } = source;
  return {
    read: async () => decryptCached(source, readBytes(path), path),
    async write(plain) {
      const bytes = await cipher.encrypt(plain);
      if (await cipher.mayAsk(bytes)) cache.put(cacheKeyFor(repo, path, bytes), plain);
      return [{ path, bytes }];
    },
  };
}

/** A template's error may quote the template, which is a secret here. Only the line's number is kept. */
async function hidingTemplateText<T>(source: Path, work: Promise<T>): Promise<T> {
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
