import { DotError } from "../../../../model/errors.js";
import { noteSecret } from "../../../../secrets/known-values.js";
import { env } from "../../../../system/process-context.js";
import type { GoMap, GoValue } from "../../../../templates/go/values.js";
import { lastLine } from "../../../../text/lines.js";
import { commandFailed, runProgram, variable, type Words } from "../../programs.js";
import { parseBoolean } from "../../settings.js";
import type { SourceDirectory } from "../../source-directory.js";
import { runForSecret } from "../secret-output.js";
import { json, mapsIn } from "./outputs.js";

// The shell runs each command once, so the user signs in once a run. No session is stored.

export function runBitwarden(source: SourceDirectory, words: Words): Buffer {
  const setting = String(source.settings.value("bitwarden.unlock"));
  const unlocks = /^auto$/i.test(setting)
    ? variable(source, "BW_SESSION") === undefined
    : parseBoolean(setting);
  if (!unlocks) return runForSecret(source, words);
  const session = signIn(source, [words[0], "unlock", "--raw"]);
  return runForSecret(source, words, { env: { BW_SESSION: session } });
}

export function runOnepassword(source: SourceDirectory, [program, ...args]: Words): Buffer {
  const { settings } = source;
  const mode = settings.text("onepassword.mode")?.toLowerCase() ?? "account";
  const named = args.at(-2) === "--account" ? args.at(-1) : undefined;
  if (named !== undefined && mode !== "account") {
    throw settings.wrongType("onepassword.mode", '"account" for a template that names an account');
  }
  const account = named === undefined ? undefined : findAccount(source, program, named);
  const signsIn = mode === "account" && settings.flag("onepassword.prompt") !== false;
  const session = signsIn ? onepasswordSession(source, program, account) : "";
  return runForSecret(source, [
    program,
    ...(session ? ["--session", session] : []),
    ...(account ? args.with(-1, account) : args),
  ]);
}

/** Empty where the desktop app does the signing in. */
function onepasswordSession(source: SourceDirectory, program: string, account?: string): string {
  const sessions = Object.entries({ ...env(), ...source.environment() }).flatMap(([name, token]) =>
    name.startsWith(`OP_SESSION_${account ?? ""}`) && token ? token : [],
  );
  for (const token of sessions) noteSecret("the session", token);
  const known = sessions.length === 1 ? sessions[0] : undefined;
  if (account === undefined) return known ?? signIn(source, [program, "signin", "--raw"]);
  const renewed = known ? ["--session", known] : [];
  return signIn(source, [program, "signin", "--account", account, "--raw", ...renewed]);
}

function signIn(source: SourceDirectory, words: Words): string {
  const { status, stdout, stderr } = runProgram(source, words, { mayAsk: true });
  const said = lastLine(stderr);
  if (status !== 0) throw commandFailed(words, `exited with ${status}${said ? `: ${said}` : ""}`);
  const token = stdout.toString().trim();
  noteSecret("the session", token);
  return token;
}

function findAccount(source: SourceDirectory, program: string, name: string): string {
  const listed = runForSecret(source, [program, "account", "list", "--format=json"]).toString();
  const [found, other] = mapsIn(json(listed)).filter((it) => namesOf(it).includes(name));
  if (found && !other) return String(found.get("account_uuid"));
  throw new DotError(
    "command-failed",
    `${found ? "more than one" : "no"} 1Password account is called ${name}`,
    "`op account list` shows the accounts; name one by its id",
  );
}

/** Beside its ids, an account goes by its address and its user, each whole or shortened. */
function namesOf(account: GoMap): GoValue[] {
  const [url = "", email = ""] = ["url", "email"].map((key) => String(account.get(key) ?? ""));
  const [team, user] = [url.split(".")[0], email.split("@")[0]];
  const ids = ["user_uuid", "account_uuid", "shorthand"].map((key) => account.get(key));
  return [...ids, url, email, team, user, `${user}@${url}`, `${user}@${team}`];
}
