import { builtinModule } from "../system/runtime.js";
import { maskValues, noteSecret, valuesIn } from "./known-values.js";
import { isSecretName } from "./names.js";

const DECRYPTS = /(?:^| )(?:--decrypt|-[a-z]*d[a-z]*)(?: |$)/;
const ANY_ENTRY = /^(?!(?:--)?(?:version|help|ls|list|find|git)(?: |$))\S/;

/** Password managers, each with the arguments that make it print a secret. */
const MANAGERS: ReadonlyMap<string, RegExp> = new Map(
  Object.entries({
    pass: ANY_ENTRY,
    gopass: ANY_ENTRY,
    passage: ANY_ENTRY,
    "pass-cli": /\b(?:view|inject)\b/,
    op: /\b(?:read|get|inject|run|signin)\b/,
    bw: /\b(?:get|list|unlock)\b/,
    bws: /\bsecret\b/,
    rbw: /\b(?:get|code)\b/,
    lpass: /\bshow\b/,
    dcli: /\b(?:p|password|n|note|secret|read|otp)\b/,
    keeper: /\b(?:get|find-password)\b/,
    "keepassxc-cli": /\b(?:show|attachment-export)\b/,
    "secret-tool": /\b(?:lookup|search)\b/,
    "kwallet-query": /(?:^| )(?:-r|--read-password)\b/,
    keyring: /\bget\b/,
    security: /\bfind-\w+-password\b/,
    vault: /\b(?:read|get|token)\b/,
    bao: /\b(?:read|get|token)\b/,
    doppler: /\bsecrets\b/,
    infisical: /\b(?:secrets|export)\b/,
    aws: /\bsecretsmanager\b|--with-decryption\b|\bget-login-password\b/,
    az: /\bkeyvault secret\b|\bget-access-token\b/,
    gcloud: /\bsecrets versions access\b|\bprint-\w+-token\b/,
    gh: /\bauth token\b/,
    gpg: DECRYPTS,
    gpg2: DECRYPTS,
    age: DECRYPTS,
    rage: DECRYPTS,
    openssl: /(?:^| )-(?:d|decrypt)(?: |$)/,
    sops: /(?:^| )(?:-d|(?:--)?decrypt|exec-env)(?: |$)/,
    "ansible-vault": /\b(?:view|decrypt)\b/,
    "systemd-creds": /\b(?:cat|decrypt)\b/,
  }),
);

/** Programs and shell words that run the command that follows them. */
const WRAPPER =
  /^(?:sudo|doas|env|command|exec|eval|time|timeout|nice|nohup|xargs|ssh|flatpak|npx|wsl|(?:ba|z|da|fi)?sh|if|then|else|do|!)$/;

/** Whether a shell command asks a password manager for a secret, anywhere in it. */
export function readsPasswordManager(command: string): boolean {
  return command
    .replace(/\\\n/g, " ")
    .split(/[|;&(){}`\n]/)
    .some((simple) => {
      const words = simple.replace(/\w+=(?:"[^"]*"|'[^']*')/g, "X=x").match(/[^\s"']+/g) ?? [];
      let isWrapped = false;
      for (const [at, word] of words.entries()) {
        const program = word.replace(/^.*\/|^\\|\.exe$/g, "");
        const rest = words.slice(at + 1).filter((each) => !/^\d?>|^\/dev\/null$/.test(each));
        if (MANAGERS.get(program)?.test(rest.join(" "))) return true;
        isWrapped ||= WRAPPER.test(program);
        if (!isWrapped && !/^\w+=/.test(word)) return false;
      }
      return false;
    });
}

/** A question for a password, in the words that password managers use. */
const PROMPT =
  /^(?:\? *)?(?:(?:please )?(?:enter|type|provide|insert)\b.{0,60}\b(?:password|passphrase|pin)\b.{0,200}|(?:master |vault )?(?:password|passphrase)(?: (?:for|to) .{1,200})?[:?] *(?:\[[^\]]*\])?|email address: *)$/i;
const LOCKED =
  /\b(?:vault|database|keychain|keyring|collection) is (?:locked|sealed)\b|\bnot (?:currently )?(?:logged|signed) in\b|\bsession (?:has )?expired\b|\bdecryption failed\b/i;

/** The command says itself that it may have no answer. */
const IS_OPTIONAL = /\|\|\s*(?:true|:|echo\b.*|exit 0)\s*$/;

interface CommandResult {
  readonly status: number;
  readonly stdout: Buffer;
  readonly stderr: string;
}

/**
 * Checks the result of a variable's command, and notes its output if that is a secret. If the
 * command gave no value, returns the reason, which never holds a secret.
 */
export function checkCommandResult(
  name: string,
  command: string,
  output: CommandResult,
  isKnownSecret = false,
): string | undefined {
  const isSecret =
    isKnownSecret ||
    isSecretName(name) ||
    readsPasswordManager(command) ||
    valuesIn(command).size > 0;
  const failure = findFailure(command, output, isSecret);
  if (isSecret && failure === undefined) noteSecret(name, output.stdout.toString());
  return failure;
}

/** As `checkCommandResult`, for a caller that notes only a part of the output. */
export function findFailure(
  command: string,
  output: CommandResult,
  isSecret: boolean,
): string | undefined {
  const [out, err] = [linesOf(output.stdout.toString()), linesOf(output.stderr)];
  const isQuestion = (line: string): boolean => PROMPT.test(line) || LOCKED.test(line);
  const said = maskValues(err.at(-1) ?? (isSecret ? out.find(isQuestion) : out.at(-1)) ?? "");
  const saying = (fault: string): string => (said ? `${fault}: ${said}` : fault);
  if (output.status !== 0) return saying(`exited with ${output.status}`);

  // A password manager that meets no input may exit with 0. jq prints `null` for a missing field.
  const isEmpty = out.length === 0 || out.join() === "null";
  const mustAnswer = (isSecret && !IS_OPTIONAL.test(command)) || err.some(isQuestion);
  if (isEmpty && mustAnswer) return saying("printed nothing");
  if (!isSecret || isEmpty) return undefined;
  return out.every(isQuestion) ? saying("printed only a prompt") : undefined;
}

function linesOf(text: string): string[] {
  return builtinModule("node:util")
    .stripVTControlCharacters(text)
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter(Boolean);
}
