import commands from "dot:commands";
import { toPath } from "../disk/home.js";
import { DotError } from "../model/errors.js";
import type { Repo } from "../model/repo.js";
import { reporter } from "../views/reporter.js";
import { terminal } from "../views/terminal.js";
import { addRepo } from "../workflows/repo-add.js";
import { Session } from "../workflows/session.js";
import { runCommand } from "./run.js";
import type { Sentence } from "./words.js";
import { partsOf } from "./words-parts.js";
import { type Meant, repoMeant } from "./words-repo.js";

/** The flags of one of our commands, by name. */
type Known = Readonly<Record<string, { readonly type?: string } | undefined>>;

interface Call {
  readonly id: string;
  readonly argv: readonly string[];
  /** Whether it may change something, and so needs its repo to be added for good. */
  readonly changes: boolean;
}

/** Runs our commands for another tool's line, and returns the highest of their exit codes. */
export async function runSentence(sentence: Sentence, typed: readonly string[]): Promise<number> {
  const { dialect, verb, words } = sentence;
  if (words.some(({ text, isFlag }) => isFlag && (text === "--help" || text === "-h"))) {
    const ids = [...new Set(sentence.commands.map(idOf))];
    const { commandHelp } = await import("./help.js");
    terminal.print(`${dialect.tool}'s \`${verb}\` is \`dot ${ids.join("`, then `dot ")}\`.\n`);
    terminal.print(await commandHelp(ids[0] ?? ""));
    return 0;
  }
  const { meant, calls } = await plan(sentence, typed);
  if (calls.length === 0) reporter.note(`there is nothing for ${verb} to do`);
  let exit = 0;
  for (const { id, argv, changes } of calls) {
    const prepare = (session: Session): Promise<void> => introduce(session, meant, changes);
    exit = Math.max(exit, await runCommand(id, argv, prepare));
  }
  return exit;
}

async function plan(
  sentence: Sentence,
  typed: readonly string[],
): Promise<{ meant: Meant | undefined; calls: Call[] }> {
  const quiet = { ...reporter, warn: () => {} };
  const options = { command: sentence.verb, typed: typed.join(" "), dryRun: true, reporter: quiet };
  const session = await Session.open(options);
  try {
    const meant = repoMeant(sentence, session.repos);
    const repo =
      meant &&
      ("known" in meant ? meant.known : (await addRepo(session, meant.path, meant.options)).repo);
    const calls: Call[] = [];
    for (const template of sentence.commands) {
      const call = await callFor(template, sentence, session, repo);
      if (call) calls.push(call);
    }
    return { meant, calls };
  } finally {
    session.close();
  }
}

async function callFor(
  template: string,
  sentence: Sentence,
  session: Session,
  repo: Repo | undefined,
): Promise<Call | undefined> {
  const id = idOf(template);
  const known: Known = { ...(await commands[id]?.())?.default.flags };
  const has = (flag: string): boolean => Object.hasOwn(known, flag.replace(/^--|=.*/gs, ""));
  const { flags, paths } = sortWords(sentence, known);
  flags.push(...sentence.flags.filter(has), ...profileFlags(sentence, session, repo, has));
  if (repo && has("--repo")) flags.push(`--repo=${repo.name}`);

  const args: string[] = [];
  for (const word of template.slice(id.length).split(" ").filter(Boolean)) {
    if (word === "$*") args.push(...paths.splice(0));
    else if (word === "$~")
      args.push(...paths.splice(0).map((path) => toPath(path, repo?.target ?? "~")));
    else if (word === "$repo") args.push((repo ?? onlyRepo(session, sentence)).name);
    else if (!word.startsWith("$")) flags.push(word);
    else {
      const part = await partsOf(word.slice(1), session, repo);
      if (part?.length === 0) return undefined;
      args.push(...(part ?? []));
    }
  }
  if (paths.length > 0) {
    throw new DotError("usage", `${sentence.verb} takes no "${paths[0]}"`, "leave it out");
  }
  const separator = args.some((arg) => arg.startsWith("-")) ? ["--"] : [];
  const changes = has("--dry-run") && (id !== "profile" || args.length > 0);
  return { id, argv: [...flags, ...separator, ...args], changes };
}

function idOf(template: string): string {
  return template.replace(/ [-$].*/, "");
}

/** Only our command can tell which of the flags that the tool lacks take the next word. */
function sortWords({ words }: Sentence, known: Known): { flags: string[]; paths: string[] } {
  const sorted = { flags: [] as string[], paths: [] as string[] };
  const rest = [...words];
  for (let word = rest.shift(); word; word = rest.shift()) {
    const takesValue = word.isFlag && known[word.text.slice(2)]?.type === "option";
    const value = word.value ?? (takesValue ? rest.shift()?.text : undefined);
    sorted[word.isFlag ? "flags" : "paths"].push(
      value === undefined ? word.text : `${word.text}=${value}`,
    );
  }
  return sorted;
}

/** dotdrop's users name the profile on every line, also where ours would take the stored one. */
function profileFlags(
  { settings: { profile }, verb }: Sentence,
  session: Session,
  repo: Repo | undefined,
  has: (flag: string) => boolean,
): string[] {
  if (profile === undefined) return [];
  if (has("--profile")) return [`--profile=${profile}`];
  const stored = (repo ?? session.repos[0])?.profile ?? session.host.profile;
  if (profile === stored || verb === "profiles") return [];
  throw new DotError(
    "usage",
    `${verb} works on this host's profile, which is ${stored}, not ${profile}`,
    `run \`dot profile ${profile}\` first`,
  );
}

function onlyRepo({ repos }: Session, { dialect, verb }: Sentence): Repo {
  const own = repos.filter(({ layout }) => layout === dialect.layout);
  const [repo, second] = own.length > 0 ? own : repos;
  if (repo && !second) return repo;
  throw new DotError(
    "usage",
    `${verb} needs one repo, and there ${repo ? "are several" : "is none"}`,
    "`dot repo --help` shows how to name one",
  );
}

/** A look at a repo that was never added records nothing. A change adds it, for `undo` to work. */
async function introduce(
  session: Session,
  meant: Meant | undefined,
  changes: boolean,
): Promise<void> {
  if (meant === undefined || "known" in meant) return;
  session.dryRun ||= !changes;
  const added = await addRepo(session, meant.path, meant.options);
  if (!session.dryRun && added.changes.length > 0) {
    reporter.note(`added ${added.repo.path} as the repo ${added.repo.name}`);
  }
}
