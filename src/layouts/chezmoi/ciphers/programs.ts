import { DotError } from "../../../model/errors.js";
import type { Cipher } from "../../../secrets/cipher-origin.js";
import { expand } from "../../../system/home.js";
import { TemporaryDirectory } from "../../../system/temporary-directory.js";
import { lastLine } from "../../../text/lines.js";
import { requireTrust, runProgram, type Words } from "../programs.js";
import type { SourceDirectory } from "../source-directory.js";
import { pathsOf, textsOf } from "./named-settings.js";

export function gpgCipher(source: SourceDirectory): Cipher {
  const { settings } = source;
  const own = settings.texts("gpg.args");
  const recipients = textsOf(settings, "gpg.recipient", "gpg.recipients");
  const how = settings.flag("gpg.symmetric")
    ? ["--symmetric", ...own]
    : [...each("--recipient", recipients), ...own, "--encrypt"];
  const start: Words = [settings.text("gpg.command") ?? "gpg", "--output", "-"];
  return programCipher(source, [...start, "--armor", ...how], [...start, ...own, "--decrypt"]);
}

/** The user's own age, for what the built-in one cannot do. */
export function ageProgramCipher(source: SourceDirectory): Cipher {
  const { settings } = source;
  const [program, own] = [settings.text("age.command") ?? "age", settings.texts("age.args")];
  const files = (one: string, many: string): string[] => pathsOf(settings, one, many).map(expand);
  const hasPassphrase = settings.flag("age.passphrase");
  const identities = hasPassphrase
    ? []
    : each("--identity", files("age.identity", "age.identities"));
  const recipients = [
    ...each("--recipient", textsOf(settings, "age.recipient", "age.recipients")),
    ...each("--recipients-file", files("age.recipientsFile", "age.recipientsFiles")),
  ];
  const keys = settings.flag("age.symmetric") ? identities : recipients;
  return programCipher(
    source,
    [program, "--armor", "--encrypt", ...(hasPassphrase ? ["--passphrase"] : keys), ...own],
    [program, "--decrypt", ...identities, ...own],
  );
}

function each(flag: string, values: readonly string[]): string[] {
  return values.flatMap((value) => [flag, value]);
}

function programCipher(source: SourceDirectory, encrypting: Words, decrypting: Words): Cipher {
  return {
    encrypt: async (plain) => convert(source, encrypting, plain, "encrypt"),
    decrypt: async (bytes, name) => convert(source, decrypting, bytes, `decrypt ${name}`),
    async mayAsk() {
      // What the secret cache has kept is held back from an untrusted repo too.
      requireTrust(source, decrypting);
      return true;
    },
    lack: `${decrypting[0]}, which may ask for a passphrase`,
  };
}

/** The input goes in a file, because the program finds the user's terminal by its standard input. */
function convert(source: SourceDirectory, words: Words, input: Buffer, task: string): Buffer {
  requireTrust(source, words);
  const directory = TemporaryDirectory.inMemory();
  try {
    const file = directory.write("input", input);
    const { status, stdout, stderr } = runProgram(source, [...words, file], { mayAsk: true });
    if (status === 0) return stdout;
    const said = lastLine(stderr) || `it exited with ${status}`;
    throw new DotError(
      "command-failed",
      `${words[0]} could not ${task}: ${said}`,
      `check that this host has the keys, and the settings in ${source.settings.file}`,
    );
  } finally {
    directory.remove();
  }
}
