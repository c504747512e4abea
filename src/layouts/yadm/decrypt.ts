import { buffer } from "node:stream/consumers";
import { extract } from "tar-stream";
import { DotError } from "../../model/errors.js";
import { shellWord } from "../../model/shell-word.js";
import { toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { exists } from "../../system/read.js";
import { isTerminal } from "../../system/stdio.js";
import { lastLine } from "../../text/lines.js";
import type { GitConfig } from "../bare/git-config.js";
import type { YadmRepo } from "./yadm-repo.js";

/** A file or symlink of the archive. */
export interface Member {
  readonly name: string;
  readonly mode: number;
  /** In base 64. */
  readonly content: string;
  readonly link?: string | undefined;
}

/** The words that decrypt, before the archive's path. */
const CIPHERS = new Map<string, (settings: GitConfig) => string[]>([
  ["gpg", (settings) => [settings.get("yadm.gpg-program") ?? "gpg", "-d"]],
  [
    "openssl",
    (settings) => [
      ...[settings.get("yadm.openssl-program") ?? "openssl", "enc", "-d", "-salt"],
      `-${settings.get("yadm.openssl-ciphername") ?? "aes-256-cbc"}`,
      ...(settings.flag("yadm.openssl-old", false)
        ? ["-md", "md5"]
        : ["-pbkdf2", "-iter", "100000", "-md", "sha512"]),
      "-in",
    ],
  ],
]);

/** Runs the user's program, which may ask for a passphrase. */
export async function decryptArchive(yadm: YadmRepo, bytes: Buffer): Promise<Member[]> {
  const { repo, context, settings, archive } = yadm;
  const failure = (why: string): DotError =>
    new DotError(
      "command-failed",
      `${archive} was not decrypted: ${why}`,
      "run `dot apply` on a terminal, with its key or passphrase",
    );
  const cipher = settings.get("yadm.cipher") ?? "gpg";
  const words = CIPHERS.get(cipher)?.(settings);
  if (!words) throw failure(`yadm has no cipher "${cipher}"`);
  // gpg would have neither a key nor a passphrase, and would only leave its files in home.
  const hasKeys = exists(toPath(env().GNUPGHOME || "~/.gnupg"));
  if (words[0] === "gpg" && !hasKeys && !isTerminal("stdin")) throw failure("gpg has no keys here");
  const options = { cwd: repo.target, script: { name: "archive", bytes }, mayAsk: true };
  const { status, stdout, stderr } = context.shell.run(words.map(shellWord).join(" "), options);
  if (status !== 0) throw failure(lastLine(stderr) || `${words[0]} exited with ${status}`);
  return readMembers(stdout).catch((error: Error) => Promise.reject(failure(error.message)));
}

async function readMembers(tar: Buffer): Promise<Member[]> {
  const members = new Map<string, Member>();
  const stream = extract();
  stream.end(tar);
  for await (const entry of stream) {
    const { type, linkname, mode = 0o600 } = entry.header;
    const [name, content] = [
      memberName(entry.header.name),
      (await buffer(entry)).toString("base64"),
    ];
    const hardLinked = type === "link" && members.get(memberName(linkname ?? ""));
    if (hardLinked) members.set(name, { ...hardLinked, name });
    if (type === "file") members.set(name, { name, mode, content });
    if (type === "symlink") members.set(name, { name, mode, content, link: linkname ?? "" });
  }
  return [...members.values()];
}

function memberName(name: string): string {
  const parts = name.split("/").filter((part) => part !== "" && part !== ".");
  if (parts.includes("..")) throw new Error("a name in it leads out of the work tree");
  return parts.join("/");
}
