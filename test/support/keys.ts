import { createCipheriv, generateKeyPairSync, randomBytes } from "node:crypto";
import { Encrypter, generateX25519Identity, identityToRecipient } from "age-encryption";
import { pbkdf } from "bcrypt-pbkdf";
import { machine } from "./machine.js";

export const AGE_KEY = "~/.config/dot/age.key";
export const SSH_KEY = "~/.ssh/id_ed25519";

const uint32 = (number) => Buffer.from(number.toString(16).padStart(8, "0"), "hex");
const fields = (...values) =>
  Buffer.concat(values.map((it) => Buffer.from(it)).flatMap((it) => [uint32(it.length), it]));
const signed = (bytes) => (bytes[0] < 0x80 ? bytes : Buffer.concat([Buffer.alloc(1), bytes]));

/** A new SSH key: the text of its file as ssh-keygen writes it, and its public key. */
export function sshKey({ type = "ed25519", comment = "me@desktop", passphrase, bits = 2048 } = {}) {
  const { privateKey } = generateKeyPairSync(type, { modulusLength: bits });
  const jwk = privateKey.export({ format: "jwk" });
  const [x, d] = [jwk.x ?? "", jwk.d].map((it) => Buffer.from(it, "base64url"));
  const numbers = (...names) => names.map((it) => signed(Buffer.from(jwk[it], "base64url")));
  const name = `ssh-${type}`;
  const blob = type === "rsa" ? fields(name, ...numbers("e", "n")) : fields(name, x);
  const secret =
    type === "rsa" ? numbers("n", "e", "d", "qi", "p", "q") : [x, Buffer.concat([d, x])];
  const body = Buffer.concat([uint32(7), uint32(7), fields(name, ...secret, comment)]);
  const padding = Array.from({ length: -body.length & 15 }, (_, index) => index + 1);
  const { header, section } = protect(Buffer.concat([body, Buffer.from(padding)]), passphrase);
  const file = [Buffer.from("openssh-key-v1\0"), header, uint32(1), fields(blob, section)];
  const lines = Buffer.concat(file).toString("base64").replace(/.{70}/g, "$&\n").trimEnd();
  const edge = (word) => `-----${word} OPENSSH PRIVATE KEY-----\n`;
  const key = `${name} ${blob.toString("base64")}`;
  const text = `${edge("BEGIN")}${lines}\n${edge("END")}`;
  return { text, key, line: `${key} ${comment}`, privateKey };
}

function protect(section, passphrase) {
  if (!passphrase) return { header: fields("none", "none", ""), section };
  const [typed, salt, derived] = [Buffer.from(passphrase), randomBytes(16), Buffer.alloc(48)];
  pbkdf(typed, typed.length, salt, 16, derived, 48, 1);
  const cipher = createCipheriv("aes-256-ctr", derived.subarray(0, 32), derived.subarray(32));
  return {
    header: fields("aes256-ctr", "bcrypt", Buffer.concat([fields(salt), uint32(1)])),
    section: cipher.update(section),
  };
}

/** The public key of an ECDSA key or a security key, as far as its type. */
export function foreignKey(type) {
  return `${type} ${fields(type, "nistp256", randomBytes(65)).toString("base64")} me@phone`;
}

export async function ageKey() {
  const text = await generateX25519Identity();
  return { text: `${text}\n`, key: await identityToRecipient(text) };
}

/** As `age -p` encrypts a file, with less work for each guess. */
export async function withPassphrase(text, passphrase) {
  const encrypter = new Encrypter();
  encrypter.setPassphrase(passphrase);
  encrypter.setScryptWorkFactor(4);
  return Buffer.from(await encrypter.encrypt(text));
}

/** Variables that give dot this passphrase. Each use adds the key's path to `~/asked`. */
export function answering(passphrase) {
  return { DOT_PASSPHRASE_COMMAND: `echo "$DOT_KEY_FILE" >> ~/asked; echo '${passphrase}'` };
}

/** A laptop with two encrypted files, and a desktop with these files that has added the same repo. */
export async function sharing(files, { publicKeys = [], env } = {}) {
  const laptop = await machine({ "~/.netrc": "one\n", "~/.token": "two\n" });
  await laptop.ok("track --encrypt ~/.netrc ~/.token");
  if (publicKeys.length > 0) await laptop.ok(["key", "add", ...publicKeys]);
  const desktop = await machine(files, { name: "desktop", env });
  await desktop.ok(["repo", "add", laptop.repo.root]);
  return { laptop, desktop };
}

/** The error of the first file that has one. */
export async function driftError(host, options) {
  return (await host.json("drift", options)).entries.find(({ error }) => error)?.error;
}
