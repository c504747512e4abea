import { readDotenv } from "../../formats/dotenv.js";
import { DotError } from "../../model/errors.js";
import { joinPath } from "../../model/paths.js";
import type { Question } from "../../model/question.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { checkCommandResult } from "../../secrets/command-failure.js";
import { noteSecret } from "../../secrets/known-values.js";
import { home } from "../../system/home.js";
import { ARCH, IS_MAC, PLATFORM, userName } from "../../system/os.js";
import { env } from "../../system/process-context.js";
import { requireInsideRepo } from "../../system/read.js";
import {
  FLOAT_MARK,
  Float,
  type Lazy,
  type TemplateOptions,
  type Value,
} from "../../templates/options.js";
import { readConfig } from "../../text/encoding.js";
import { environmentGuard } from "../environment-guard.js";
import type { LayoutContext, Shell } from "../layout.js";
import { untrusted } from "../trust.js";
import { BUILT_IN, SWITCH, THIS_HOST, type Variable, variablesFrom } from "../variables.js";
import { MANIFEST } from "./manifest.js";
import type { Manifest } from "./manifest-schema.js";

export const DOTENV = ".env";

/** Where the value of a question that has no answer comes from. */
const NOT_ANSWERED = `${MANIFEST}, not answered`;

/** What templates can see. */
export async function templateOptions(
  repo: Repo,
  context: LayoutContext,
  manifest: Manifest,
  chain: readonly string[],
  listed: readonly Variable[],
): Promise<TemplateOptions> {
  const { requireContent } = context;
  const hostVariables = context.hostVariables();
  const declared = layersOf(manifest, chain).map(({ vars }) => vars);
  const defaults = Object.entries(manifest.ask ?? {}).flatMap(([name, question]) =>
    question.default === undefined ? [] : [{ [name]: question.default }],
  );
  const answers = Object.keys(manifest.ask ?? {}).map((name) => hostVariables[name]);
  return {
    repo: repo.path,
    searchPath: [joinPath(repo.path, "_templates"), repo.path],
    requireContent,
    checkUse: environmentGuard(repo),
    switches: [
      ...(manifest.switches ?? []),
      ...answers.map(String).filter((it) => SWITCH.test(it)),
    ],
    variables: {
      env: await environment(repo, requireContent),
      vars: Object.assign({}, ...defaults, ...declared, hostVariables),
      ...Object.fromEntries(listed.map(({ name, value }) => [name, value])),
    },
  };
}

/** What a `when`, a step or a URL can see. `drift` reads those, so they can use no secret. */
export function withoutSecrets(
  options: TemplateOptions,
  listed: readonly Variable[],
): TemplateOptions {
  const refusal = (name: string) => (): never => {
    const hint = "in a step, call the password manager itself; elsewhere, use `commands` or `env`";
    throw new DotError("config", `only a file's template can use the secret ${name}`, hint);
  };
  const refusals = listed.flatMap(({ name, isSecret }) =>
    isSecret ? [[name, refusal(name)]] : [],
  );
  return { ...options, variables: { ...options.variables, ...Object.fromEntries(refusals) } };
}

export function listQuestions({ ask = {} }: Manifest, listed: readonly Variable[]): Question[] {
  return Object.entries(ask).map(([name, { prompt = name, ...question }]) => {
    const isOpen = listed.some((it) => it.name === name && it.from === NOT_ANSWERED);
    return { ...question, name, prompt, isOpen };
  });
}

/**
 * The host's facts, the questions, the manifest's variables, each profile's, and this host's. A
 * later one wins its name.
 */
export function listVariables(
  repo: Repo,
  context: LayoutContext,
  manifest: Manifest,
  chain: readonly string[],
): Variable[] {
  const { host, profile, shell, hostVariables } = context;
  const facts = {
    profile: profile.name,
    profiles: chain,
    host: host.name,
    os: PLATFORM,
    arch: ARCH,
    distro,
    user: userName,
    home,
  };
  const all = [
    ...variablesFrom(BUILT_IN, facts),
    ...Object.entries(manifest.ask ?? {}).map(([name, question]) => {
      return { name, from: NOT_ANSWERED, value: () => question.default ?? refuseOpen(name) };
    }),
    ...layersOf(manifest, chain).flatMap(({ from, vars, commands, secrets }) => [
      ...variablesFrom(from, vars),
      ...Object.entries(commands).map(([name, command]) => {
        return { name, from, command, value: () => runCommand(name, command, shell) };
      }),
      ...Object.entries(secrets).map(([name, command]) => {
        const value = (): string => secretValue(repo, context, name, command);
        return { name, from, command, isSecret: true, value };
      }),
    ]),
    ...variablesFrom(THIS_HOST, hostVariables()),
  ];
  return [...new Map(all.map((variable) => [variable.name, variable])).values()];
}

interface Layer {
  readonly from: string;
  readonly vars: Readonly<Record<string, Value>>;
  readonly commands: Readonly<Record<string, string>>;
  readonly secrets: Readonly<Record<string, string>>;
}

function layersOf(manifest: Manifest, chain: readonly string[]): Layer[] {
  const blocks = [
    [MANIFEST, manifest] as const,
    ...chain.map((name) => [`${MANIFEST}, profile ${name}`, manifest.profiles?.[name]] as const),
  ];
  return blocks.map(([from, { vars = {}, commands = {}, secrets = {} } = {}]) => {
    // YAML holds nothing but a template's kinds of value.
    return { from, vars: withFloats(vars) as Layer["vars"], commands, secrets };
  });
}

/** Undoes the marks with which the manifest keeps 11.0 apart from 11. */
function withFloats(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withFloats);
  if (typeof value !== "object" || value?.constructor !== Object) return value;
  if (FLOAT_MARK in value) return new Float(Number(value[FLOAT_MARK]));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withFloats(item)]));
}

function refuseOpen(name: string): never {
  throw new DotError(
    "unanswered",
    `the question ${name} has no answer on this host`,
    `\`dot apply\` asks it on a terminal; or run \`dot vars set ${shellWord(name)} <value>\``,
  );
}

function secretValue(repo: Repo, context: LayoutContext, name: string, command: string): string {
  if (!repo.trusted) throw untrusted(repo, `the command \`${command.split("\n")[0]}\``);
  const key = { type: "variable", repo: repo.name, name, input: command } as const;
  const fetch = (): Buffer => Buffer.from(runCommand(name, command, context.shell, true));
  const value = context.secretCache.get(key, fetch).toString();
  noteSecret(name, value);
  return value;
}

function runCommand(name: string, command: string, shell: Shell, isSecret = false): string {
  const output = shell.run(command, { mayAsk: isSecret });
  const failure = checkCommandResult(name, command, output, isSecret);
  if (failure === undefined) return output.stdout.toString().replace(/(?:\r?\n)+$/, "");
  throw new DotError(
    "command-failed",
    `the command for "${name}" ${failure}`,
    `if a vault is locked, unlock it; try it by hand: ${command}`,
  );
}

/** A `.env` that cannot be read fails only what uses `env`. */
async function environment(
  repo: Repo,
  requireContent: LayoutContext["requireContent"],
): Promise<Lazy> {
  const path = joinPath(repo.path, DOTENV);
  try {
    requireContent(path);
    const added = await readDotenv(repo.trusted ? path : requireInsideRepo(path, repo.path), {
      strict: true,
    });
    return () => ({ ...added, ...(env() as Record<string, string>) });
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

function distro(): string {
  if (IS_MAC) return "macos";
  const release = readConfig("/etc/os-release") ?? readConfig("/usr/lib/os-release");
  return /^ID=["']?([^"'\n]+)/m.exec(release?.text ?? "")?.[1] ?? PLATFORM;
}
