import { readDotenv } from "../../formats/dotenv.js";
import { DotError } from "../../model/errors.js";
import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { checkCommandResult } from "../../secrets/command-failure.js";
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
import { BUILT_IN, THIS_HOST, type Variable, variablesFrom } from "../variables.js";
import { MANIFEST } from "./manifest.js";
import type { Manifest } from "./manifest-schema.js";

export const DOTENV = ".env";

/** What templates and `when` can see. */
export async function templateOptions(
  repo: Repo,
  context: LayoutContext,
  manifest: Manifest,
  chain: readonly string[],
): Promise<TemplateOptions> {
  const { requireContent, hostVariables } = context;
  const declared = layersOf(manifest, chain).map(({ vars }) => vars);
  const listed = listVariables(context, manifest, chain);
  return {
    repo: repo.path,
    searchPath: [joinPath(repo.path, "_templates"), repo.path],
    requireContent,
    checkUse: environmentGuard(repo),
    switches: manifest.switches,
    variables: {
      env: await environment(repo, requireContent),
      vars: Object.assign({}, ...declared, hostVariables()),
      ...Object.fromEntries(listed.map(({ name, value }) => [name, value])),
    },
  };
}

/** The host's facts, then the manifest's variables, each profile's, and this host's. A later one wins its name. */
export function listVariables(
  { host, profile, shell, hostVariables }: LayoutContext,
  manifest: Manifest,
  chain: readonly string[],
): Variable[] {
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
    ...layersOf(manifest, chain).flatMap(({ from, vars, commands }) => [
      ...variablesFrom(from, vars),
      ...Object.entries(commands).map(([name, command]) => {
        return { name, from, command, value: () => runCommand(name, command, shell) };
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
}

function layersOf(manifest: Manifest, chain: readonly string[]): Layer[] {
  const blocks = [
    [MANIFEST, manifest] as const,
    ...chain.map((name) => [`${MANIFEST}, profile ${name}`, manifest.profiles?.[name]] as const),
  ];
  return blocks.map(([from, { vars = {}, commands = {} } = {}]) => {
    // YAML holds nothing but a template's kinds of value.
    return { from, vars: withFloats(vars) as Layer["vars"], commands };
  });
}

/** Undoes the marks with which the manifest keeps 11.0 apart from 11. */
function withFloats(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withFloats);
  if (typeof value !== "object" || value?.constructor !== Object) return value;
  if (FLOAT_MARK in value) return new Float(Number(value[FLOAT_MARK]));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withFloats(item)]));
}

function runCommand(name: string, command: string, shell: Shell): string {
  const output = shell.run(command);
  const failure = checkCommandResult(name, command, output);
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
