import type { GeneratedOrigin } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import {
  type AsTemplate,
  type Cipher,
  cipherOrigin,
  decryptCached,
} from "../../secrets/cipher-origin.js";
import { pathsOf } from "./ciphers/named-settings.js";
import { gpgCipher } from "./ciphers/programs.js";
import type { Settings } from "./settings.js";
import type { SourceDirectory } from "./source-directory.js";

/** How this host's config says that `encrypted_` sources are kept. */
export interface Encryption {
  /** What the names of encrypted sources end in. */
  readonly suffix: string;
  /** The files that hold the private keys. */
  readonly keyFiles: readonly Path[];
  /** What may need a passphrase comes from the secret cache, which keeps it under `name`. */
  decrypt(bytes: Buffer, name: string): Promise<Buffer>;
  encrypt(plain: Buffer): Promise<Buffer>;
  originFor(sourcePath: Path, asTemplate?: AsTemplate): GeneratedOrigin;
}

interface Method {
  /** Undefined where the config cannot set one either. */
  readonly suffix?: string;
  cipher(source: SourceDirectory): Cipher;
}

const METHODS: ReadonlyMap<string, Method> = new Map<string, Method>([
  ["age", { suffix: ".age", cipher: lazyAgeCipher }],
  ["gpg", { suffix: ".asc", cipher: gpgCipher }],
  ["transparent", { cipher: () => cipherOf(async (bytes) => bytes) }],
  [
    "",
    { cipher: ({ settings }) => cipherOf((_, name) => refuseWithoutEncryption(settings, name)) },
  ],
]);

/** Without `encryption`, chezmoi goes by which program has settings, and prefers gpg. */
export function encryptionName(settings: Settings): string {
  return (
    settings.text("encryption") ?? ["gpg", "age"].find((it) => settings.map(it).size > 0) ?? ""
  );
}

export function encryptionOf(source: SourceDirectory): Encryption {
  const { settings, repo, context } = source;
  const name = encryptionName(settings);
  const method = METHODS.get(name);
  if (!method) throw settings.wrongType("encryption", '"age", "gpg" or "transparent"');
  const stored = { repo: repo.name, cipher: method.cipher(source), cache: context.secretCache };
  return {
    suffix: method.suffix ? String(settings.value(`${name}.suffix`) ?? method.suffix) : "",
    keyFiles: name === "age" ? pathsOf(settings, "age.identity", "age.identities") : [],
    decrypt: (bytes, name) => decryptCached(stored, bytes, name),
    encrypt: stored.cipher.encrypt,
    originFor: (path, asTemplate) => cipherOrigin({ ...stored, path }, asTemplate),
  };
}

/** Most runs decrypt nothing, so the ciphers are loaded at their first use. */
function lazyAgeCipher(source: SourceDirectory): Cipher {
  const load = async (): Promise<Cipher> => (await import("./ciphers/age.js")).ageCipher(source);
  return {
    encrypt: async (plain) => (await load()).encrypt(plain),
    decrypt: async (bytes, name) => (await load()).decrypt(bytes, name),
    mayAsk: async (bytes) => (await load()).mayAsk(bytes),
  };
}

function cipherOf(convert: (bytes: Buffer, name?: string) => Promise<Buffer>): Cipher {
  return { encrypt: convert, decrypt: convert, mayAsk: async () => false };
}

async function refuseWithoutEncryption(
  { file }: Settings,
  name: string | undefined,
): Promise<never> {
  const cause = `${file} sets no encryption`;
  throw new DotError(
    "no-key",
    name === undefined ? cause : `${name} is encrypted, and ${cause}`,
    'set `encryption` there to "age" or "gpg", with `age.identity` and `age.recipient`, or `gpg.recipient`',
  );
}
