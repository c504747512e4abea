import { builtinModule } from "../../../system/runtime.js";
import { fromBytes, toBytes } from "../strings.js";
import { type GoFunction, type GoFunctions, goFunction } from "../values.js";
import { toValidText } from "./bytes.js";
import { unsupported } from "./checks.js";
import { cityHash64 } from "./city-hash.js";

const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
const ADLER_MODULUS = 65521;

export const ENCODING_FUNCTIONS: GoFunctions = {
  b64enc: encoder((bytes) => bytes.toString("base64")),
  b64dec: decoder("base64", /^[A-Za-z\d+/]*={0,2}$/, 4, (text) => Buffer.from(text, "base64")),
  b32enc: encoder(toBase32),
  b32dec: decoder("base32", /^[A-Z2-7]*(?:=|={3,4}|={6})?$/, 8, fromBase32),
  hexEncode: encoder((bytes) => bytes.toString("hex")),
  hexDecode: goFunction(["string"], (text) => {
    const bytes = Buffer.from(text, "hex");
    if (/[^\da-f]/i.test(text) || text.length % 2 === 1)
      throw new Error("expected pairs of hex digits");
    return fromBytes(bytes);
  }),
  sha1sum: hash("sha1"),
  sha256sum: hash("sha256"),
  sha512sum: hash("sha512"),
  adler32sum: goFunction(["string"], (text) => {
    let [low, high] = [1, 0];
    for (const byte of toBytes(text)) {
      low = (low + byte) % ADLER_MODULUS;
      high = (high + low) % ADLER_MODULUS;
    }
    return String(high * 0x10000 + low);
  }),
  mozillaInstallHash: goFunction(["string"], (path) =>
    cityHash64(Buffer.from(toValidText(path), "utf16le"))
      .toString(16)
      .toUpperCase(),
  ),
};

function hash(algorithm: string): GoFunction {
  return goFunction(["string"], (text) =>
    builtinModule("node:crypto").createHash(algorithm).update(toBytes(text)).digest("hex"),
  );
}

function encoder(encode: (bytes: Buffer) => string): GoFunction {
  return goFunction(["string"], (text, scope) => {
    const bytes = toBytes(text);
    scope.allocate(bytes.length * 2);
    return encode(bytes);
  });
}

/** For a text that is not valid, sprig's result is the error message, which no file should get. */
function decoder(
  name: string,
  form: RegExp,
  blockSize: number,
  decode: (text: string) => Buffer,
): GoFunction {
  return goFunction(["string"], (lines) => {
    const text = lines.replace(/[\r\n]/g, "");
    if (form.test(text) && text.length % blockSize === 0) return fromBytes(decode(text));
    throw unsupported(`decoding what is not ${name}`, "check the text and its padding");
  });
}

function toBase32(bytes: Buffer): string {
  const text = regroup(bytes, 8, 5)
    .map((digit) => BASE32.charAt(digit))
    .join("");
  return text.padEnd(Math.ceil(text.length / 8) * 8, "=");
}

function fromBase32(text: string): Buffer {
  const digits = Array.from(text.replaceAll("=", ""), (digit) => BASE32.indexOf(digit));
  return Buffer.from(regroup(digits, 5, 8).slice(0, Math.floor((digits.length * 5) / 8)));
}

/** Cuts the same bits into groups of another size, and fills the last with zeros. */
function regroup(groups: Iterable<number>, from: number, to: number): number[] {
  const result: number[] = [];
  let [bits, count] = [0, 0];
  for (const group of groups) {
    bits = (bits << from) | group;
    for (count += from; count >= to; count -= to) result.push((bits >> (count - to)) % (1 << to));
    bits %= 1 << count;
  }
  if (count > 0) result.push(bits << (to - count));
  return result;
}
