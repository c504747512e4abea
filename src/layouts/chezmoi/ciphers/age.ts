import { Decrypter, Encrypter } from "age-encryption";
import { DotError } from "../../../model/errors.js";
import type { Path } from "../../../model/paths.js";
import { withArmor } from "../../../secrets/age.js";
import { isAgeFile, withoutArmor } from "../../../secrets/age-format.js";
import type { Cipher } from "../../../secrets/cipher-origin.js";
import { isForOtherKeys } from "../../../secrets/keys/age-key.js";
import { encrypterFor, requireRecipient } from "../../../secrets/keys/encrypter.js";
import type { HostKey } from "../../../secrets/keys/host-key.js";
import { readKeyFile } from "../../../secrets/keys/host-keys.js";
import { isForLockedKey, openFile } from "../../../secrets/keys/open-file.js";
import { askPassphrase, tryPassphrases, unlock } from "../../../secrets/keys/unlock.js";
import { exists, readBytes } from "../../../system/read.js";
import type { Settings } from "../settings.js";
import type { SourceDirectory } from "../source-directory.js";
import { pathsOf, textsOf } from "./named-settings.js";
import { ageProgramCipher } from "./programs.js";

const PLUGIN_IDENTITY = /^AGE-PLUGIN-/m;
/** The rest of a key has no `1`, so a second one ends a plugin's name. */
const PLUGIN_RECIPIENT = /^age1(?!pq1)\w+1/;

/** The built-in age, unless the config has arguments for the program, or keys of a plugin. */
export function ageCipher(source: SourceDirectory): Cipher {
  const { settings } = source;
  const files = pathsOf(settings, "age.identity", "age.identities");
  const program = ageProgramCipher(source);
  const needsProgram =
    settings.texts("age.args").length > 0 ||
    files.some((file) => exists(file) && PLUGIN_IDENTITY.test(readBytes(file).toString()));
  if (needsProgram) return program;
  if (settings.flag("age.passphrase")) return passphraseCipher(source);
  return {
    async encrypt(plain) {
      const recipients = settings.flag("age.symmetric")
        ? await publicKeysIn(files)
        : listedRecipients(settings);
      if (recipients.some((it) => PLUGIN_RECIPIENT.test(it))) return program.encrypt(plain);
      if (recipients.length > 0) return encryptWith(encrypterFor(recipients), plain);
      const hint = "set `age.recipient` there to what `age-keygen -y <identity>` prints";
      throw new DotError("recipient", `${settings.file} names no key to encrypt to`, hint);
    },
    async decrypt(bytes, name) {
      const plain = await openFile(requireAgeFile(bytes, name), name, await readKeys(files));
      if (plain) return plain;
      throw noKey(settings, files, name);
    },
    // `decrypt` reports a damaged file or identity.
    mayAsk: (bytes) =>
      readKeys(files)
        .then((keys) => isForLockedKey(withoutArmor(bytes), keys))
        .catch(() => false),
  };
}

function passphraseCipher({ repo }: SourceDirectory): Cipher {
  const lock = { path: repo.path, name: `the repo ${repo.name}` };
  return {
    async encrypt(plain) {
      // Nothing could open a file whose passphrase was mistyped, so it is asked for twice.
      const passphrase = await askPassphrase(lock);
      if (passphrase === "" || passphrase !== (await askPassphrase(lock))) {
        const hint = "run the command again, and type the same one twice";
        throw new DotError("passphrase", "the passphrases differ, or are empty", hint);
      }
      const encrypter = new Encrypter();
      encrypter.setPassphrase(passphrase);
      return encryptWith(encrypter, plain);
    },
    async decrypt(bytes, name) {
      const binary = requireAgeFile(bytes, name);
      return tryPassphrases(lock, (passphrase) => {
        const decrypter = new Decrypter();
        decrypter.addPassphrase(passphrase);
        return decrypter.decrypt(binary).then(
          (plain) => Buffer.from(plain),
          (cause: unknown) => {
            if (isForOtherKeys(cause)) return undefined;
            throw new DotError("damaged", `${name} is damaged`, EARLIER_VERSION, { cause });
          },
        );
      });
    },
    mayAsk: async () => true,
    lack: "the passphrase of the repo",
  };
}

const EARLIER_VERSION = "take an earlier version of it";

async function encryptWith(encrypter: Encrypter, plain: Buffer): Promise<Buffer> {
  return withArmor(Buffer.from(await encrypter.encrypt(plain)));
}

function requireAgeFile(bytes: Buffer, name: string): Buffer {
  if (isAgeFile(bytes)) return withoutArmor(bytes);
  const hint = `${EARLIER_VERSION}, or take \`encrypted_\` out of its name`;
  throw new DotError("not-encrypted", `${name} is not an age file`, hint);
}

async function readKeys(files: readonly Path[]): Promise<HostKey[]> {
  return (await Promise.all(files.map(readKeyFile))).filter((key) => key !== undefined);
}

/** A missing identity is an error here, because the file would be closed to that key. */
async function publicKeysIn(files: readonly Path[]): Promise<string[]> {
  const publicKeys: string[] = [];
  for (const file of files) {
    const key = await readKeyFile(file);
    if (!key) throw new DotError("no-key", `the identity ${file} is not there`, BRING_KEY);
    const isHidden = key.type === "locked" && key.publicKeys.length === 0;
    publicKeys.push(...(isHidden ? await unlock(key) : key).publicKeys);
  }
  return publicKeys;
}

function listedRecipients(settings: Settings): string[] {
  const files = pathsOf(settings, "age.recipientsFile", "age.recipientsFiles");
  return [...textsOf(settings, "age.recipient", "age.recipients"), ...files.flatMap(recipientsIn)];
}

/** An error gives only a line's number, since the file may hold a private key by mistake. */
function recipientsIn(file: Path): string[] {
  const lines = readBytes(file).toString().split("\n");
  return lines.flatMap((written, index) => {
    const line = written.trim();
    if (line === "" || line.startsWith("#")) return [];
    if (!PLUGIN_RECIPIENT.test(line)) requireRecipient(line, `line ${index + 1} of ${file}`);
    return line;
  });
}

const BRING_KEY = "copy the identity there from a host that has it";

function noKey(settings: Settings, files: readonly Path[], name: string): DotError {
  const missing = files.find((file) => !exists(file));
  if (missing) {
    const message = `${name} is encrypted, and the identity ${missing} is not there`;
    return new DotError("no-key", message, BRING_KEY);
  }
  const tried = files.length > 0 ? files.join(" or ") : "any identity that the config names";
  const hint = `name its identity under \`age.identities\` in ${settings.file}`;
  return new DotError("no-key", `${name} is not encrypted to ${tried}`, hint);
}
