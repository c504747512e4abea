import * as v from "valibot";
import { publicUrl } from "../model/download.js";
import type { Installed, ManagerOutput, RunManager } from "./package.js";
import { notUnderstood } from "./parse-text.js";

const Names = v.optional(v.array(v.string()), []);

const BrewInfo = v.object({
  formulae: v.array(
    v.object({
      full_name: v.string(),
      aliases: Names,
      oldnames: Names,
      installed: v.array(
        v.object({ version: v.string(), installed_on_request: v.nullish(v.boolean()) }),
      ),
    }),
  ),
  casks: v.array(
    v.object({ full_token: v.string(), old_tokens: Names, installed: v.nullish(v.string()) }),
  ),
});

const Taps = v.array(
  v.object({
    name: v.string(),
    remote: v.nullish(v.string()),
    custom_remote: v.nullish(v.boolean()),
  }),
);

const NpmTree = v.object({
  dependencies: v.optional(
    v.record(
      v.string(),
      v.object({ version: v.optional(v.string()), missing: v.optional(v.boolean()) }),
    ),
  ),
  error: v.optional(v.object({ code: v.nullish(v.string()) })),
});

const PipxPackage = v.object({ package: v.string(), package_version: v.string() });
const PipxList = v.object({
  venvs: v.record(v.string(), v.object({ metadata: v.object({ main_package: PipxPackage }) })),
});

const BREW_INFO = ["brew", "info", "--json=v2", "--installed"];

/** Old Brewfiles tap these. Homebrew now serves them without a tap, and refuses to add one. */
const BUILT_IN_TAPS = ["core", "cask", "bundle", "services", "cask-fonts", "cask-versions"];

export async function listFormulae(run: RunManager): Promise<Installed[]> {
  const formulae = parse(BrewInfo, await run(BREW_INFO)).formulae.map((formula) => ({
    name: formula.full_name,
    version: formula.installed.at(-1)?.version,
    implicit: formula.installed.every((keg) => keg.installed_on_request === false),
    aliases: [...formula.aliases, ...formula.oldnames],
  }));
  return [...formulae, ...(await listNamesOnly(run, "--formula"))];
}

export async function listCasks(run: RunManager): Promise<Installed[]> {
  const casks = parse(BrewInfo, await run(BREW_INFO)).casks.map((cask) => ({
    name: cask.full_token,
    version: cask.installed ?? undefined,
    aliases: cask.old_tokens,
  }));
  return [...casks, ...(await listNamesOnly(run, "--cask"))];
}

/**
 * From Homebrew 6, `info` leaves out what comes from a tap that is not trusted. `list` reads only
 * directory names, and so has all. It fails where there are no casks, as on older Linux versions.
 */
async function listNamesOnly(run: RunManager, kind: string): Promise<Installed[]> {
  const names = (await run(["brew", "list", kind], () => true)).split(/\s+/).filter(Boolean);
  return names.map((name) => ({ name, implicit: true, unexplained: true }));
}

export async function listTaps(run: RunManager): Promise<Installed[]> {
  const taps = parse(Taps, await run(["brew", "tap-info", "--installed", "--json"]));
  return [
    ...taps.map(({ name, remote, custom_remote }) => ({
      name,
      // A private tap's URL may hold a token, which must not reach the repo.
      from: custom_remote && remote ? publicUrl(remote) : undefined,
    })),
    ...BUILT_IN_TAPS.map((name) => ({ name: `homebrew/${name}`, implicit: true })),
  ];
}

export async function listNpm(run: RunManager): Promise<Installed[]> {
  const command = ["npm", "ls", "--global", "--depth=0", "--json", "--logs-max=0"];
  const { dependencies = {} } = parse(NpmTree, await run(command, npmStillAnswered));
  return Object.entries(dependencies)
    .filter(([, { missing }]) => !missing)
    .map(([name, { version }]) => ({ name, version }));
}

/** `npm ls` fails on a mere warning, and on a prefix into which nothing was installed yet. */
function npmStillAnswered({ stdout }: ManagerOutput): boolean {
  const { success, output } = v.safeParse(json(NpmTree), stdout);
  return success && (output.dependencies !== undefined || output.error?.code === "ENOENT");
}

export async function listPipx(run: RunManager): Promise<Installed[]> {
  const output = await run(["pipx", "list", "--json"]);
  // Older versions print no JSON when nothing is installed.
  if (output.trim() === "") return [];
  return Object.values(parse(PipxList, output).venvs).map(({ metadata: { main_package } }) => ({
    name: main_package.package,
    version: main_package.package_version,
  }));
}

function json<Out>(schema: v.GenericSchema<unknown, Out>): v.GenericSchema<string, Out> {
  return v.pipe(v.string(), v.parseJson(), schema);
}

function parse<Out>(schema: v.GenericSchema<unknown, Out>, output: string): Out {
  const result = v.safeParse(json(schema), output);
  if (!result.success) throw notUnderstood(output);
  return result.output;
}
