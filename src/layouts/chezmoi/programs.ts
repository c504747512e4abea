import { DotError } from "../../model/errors.js";
import type { AbsolutePath, Path } from "../../model/paths.js";
import type { SecretKey } from "../../model/secret-cache.js";
import { shellWord } from "../../model/shell-word.js";
import { maskValues } from "../../secrets/known-values.js";
import { hashText } from "../../system/hash.js";
import { expand, toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { findPrograms } from "../../system/processes.js";
import { exists } from "../../system/read.js";
import { cleanPath } from "../../templates/go/library/paths.js";
import type { ShellOptions, ShellResult } from "../layout.js";
import { untrusted } from "../trust.js";
import type { SourceDirectory } from "./source-directory.js";

/** A program and its arguments. */
export type Words = readonly [program: string, ...args: string[]];

/** Runs a program as chezmoi does: never a shell's built-in, and where the user stands. */
export function runProgram(
  source: SourceDirectory,
  words: Words,
  options: ShellOptions = {},
): ShellResult {
  const [program] = words;
  requireTrust(source, words);
  if (lookPath(source, program) === "") {
    const hint = "install it, or put its directory on PATH";
    throw new DotError("command-failed", `the program ${shellWord(program)} is not there`, hint);
  }
  if (words.some((word) => /[\0\udc80-\udcff]/u.test(word))) {
    const message = `an argument for ${shellWord(program)} is not UTF-8 text`;
    throw new DotError("unsupported", message, "hand it to the program in a file");
  }
  return source.context.shell.run(`exec -- ${commandLine(words)}`, {
    cwd: workingDirectory(),
    ...options,
    env: { ...source.environment(), ...options.env },
  });
}

export function requireTrust({ repo }: SourceDirectory, words: Words): void {
  if (!repo.trusted) throw untrusted(repo, `the command \`${shownCommand(words)}\``);
}

export function commandLine(words: readonly string[]): string {
  return words.map(shellWord).join(" ");
}

/** A command as messages give it: its first line, without secrets. */
export function shownCommand(words: readonly string[]): string {
  return commandLine(words.map(maskValues)).split("\n")[0] ?? "";
}

export function commandFailed(words: Words, failure: string): DotError {
  return new DotError(
    "command-failed",
    `the command \`${shownCommand(words)}\` ${failure}`,
    "try the command by hand; if it reads a vault, unlock that",
  );
}

/** A key of the secret cache. Its name is a hash, because `input` may hold a secret. */
export function hashedKey(
  { repo }: SourceDirectory,
  key: Pick<SecretKey, "type" | "input" | "lack">,
): SecretKey {
  return { ...key, repo: repo.name, name: hashText(key.input) };
}

/** A variable of the environment that chezmoi gives to templates and programs. */
export function variable(source: SourceDirectory, name: string): string | undefined {
  const holder = [source.environment(), env()].find((it) => Object.hasOwn(it, name));
  return holder?.[name];
}

/** Go's `exec.LookPath`, which never takes a program from a relative entry of PATH. */
export function lookPath(source: SourceDirectory, name: string): string {
  const isProgram = (path: AbsolutePath): boolean =>
    exists(path) && findPrograms(path, "", "~").length > 0;
  if (name.includes("/")) return isProgram(systemPath(name)) ? name : "";
  const found = (variable(source, "PATH") ?? "")
    .split(":")
    .filter((directory) => directory.startsWith("/"))
    .map((directory) => cleanPath(`${directory}/${name}`) as AbsolutePath)
    .find(isProgram);
  return found ?? "";
}

/** A path as the system would read it: `~` is an ordinary name, and `..` follows links. */
export function systemPath(name: string, from?: Path): AbsolutePath {
  const isWhole = name === "" || name.startsWith("/");
  return (isWhole ? name : `${expand(from ?? workingDirectory())}/${name}`) as AbsolutePath;
}

function workingDirectory(): Path {
  try {
    return toPath(".");
  } catch {
    // The directory has been deleted.
    return "~";
  }
}
