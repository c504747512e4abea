import { asMapping, isMapping } from "../../formats/yaml.js";
import type { Action } from "../../model/entry.js";
import { DotError, toProblem } from "../../model/errors.js";
import type { Repo } from "../../model/repo.js";
import { EntryCollector } from "../entry-collector.js";
import { noSuchProfile } from "../errors.js";
import type { LayoutContext, LayoutResult } from "../layout.js";
import { BUILT_IN, variablesFrom } from "../variables.js";
import { type Actions, actionsFor } from "./actions.js";
import { chooseProfile, profilesIn } from "./choose-profile.js";
import { commandsIn } from "./commands.js";
import type { Config } from "./config.js";
import type { ConfigFile } from "./config-file.js";
import { Deployment } from "./deployment.js";
import {
  enclosingTarget,
  resolveDotfile,
  resolveTarget,
  type Setup,
  templateVariables,
} from "./dotfile.js";
import { createLoader } from "./file-loader.js";
import { allSources, namedBy } from "./inventory.js";
import { loadConfig } from "./load-config.js";
import { findConfig } from "./locate.js";
import { ALL } from "./profiles.js";
import { ignoredTargets } from "./rules.js";
import { readUntracked, untrackedFile } from "./untracked.js";

/** A dotfile may put files into one of these directories, but most files there are not its own. */
const SHARED = new Set([
  "/",
  "/etc",
  "/usr",
  "/usr/local",
  "~",
  "~/.config",
  "~/.local",
  "~/.local/share",
  "~/Library",
]);

export async function readDotdrop(repo: Repo, context: LayoutContext): Promise<LayoutResult> {
  const path = findConfig(repo);
  const loader = await createLoader(repo, path, context);
  const profile = chooseProfile(requireWhole(await loader.open(path)), context, loader.dotenv);
  try {
    const main = await loadConfig(path, { profile, included: [], loaded: new Set() }, loader);
    return await readProfile(profile, { ...loader, main });
  } catch (error) {
    if (!(error instanceof DotError) || error.code !== "untrusted") throw error;
    const contents = heldBack(await loader.open(path), profile, repo, error);
    return { ...contents, needsTrust: () => commandsIn(loader.files.values()) };
  }
}

async function readProfile(profile: string, setup: Setup): Promise<LayoutResult> {
  const { main, repo } = setup;
  const { path } = main.file;
  const members = await main.members(profile);
  const untracked = await readUntracked(setup);

  const found = new EntryCollector(repo);
  const deployments: Deployment[] = [];
  const always: Actions[] = [];
  for (const key of members.dotfiles) {
    const declaration = main.dotfiles.get(key);
    if (!declaration) {
      found.warnings.push(`${path}: the profile "${profile}" lists "${key}", which is no dotfile`);
      continue;
    }
    try {
      const dotfile = resolveDotfile(declaration, setup);
      if (dotfile) {
        const deployment = new Deployment(dotfile, setup, found);
        deployments.push(deployment);
        for (const entry of await deployment.entries()) found.entries.push(entry);
      } else {
        const calls = [...main.settings.default_actions, ...declaration.spec.actions];
        const bare = {
          key,
          link: "nolink",
          source: undefined,
          target: resolveTarget(declaration, setup),
        } as const;
        always.push(actionsFor(calls, () => templateVariables(setup, bare), setup));
      }
    } catch (error) {
      found.unknown.push({ path: enclosingTarget(declaration, setup), problem: toProblem(error) });
    }
  }
  if (main.profiles.size > 0 && !main.profiles.has(profile) && profile !== ALL) {
    found.unknown.push({
      path: repo.target,
      problem: noSuchProfile(profile, [...main.profiles], repo),
    });
  }

  const dotfiles = deployments.map(({ dotfile }) => dotfile);
  const ofProfile = actionsFor(members.actions, () => templateVariables(setup), setup);
  const each = (when: keyof Actions): Action[] => always.flatMap((actions) => actions[when]);
  return {
    entries: found.entries,
    unknown: found.unknown,
    trackedDirectories: deployments
      .filter((it) => isWhole(it, main))
      .map(({ dotfile }) => dotfile.target),
    directoryModes: new Map(deployments.flatMap(({ directoryModes }) => [...directoryModes])),
    profile,
    profiles: [...main.profiles],
    manifest: path,
    configFiles: [...new Set([...setup.files.keys(), untrackedFile(setup)])],
    warnings: [...new Set([...setup.warnings, ...found.warnings])],
    ignores: ignoredTargets(dotfiles, untracked, main.settings),
    ignoreRules: () =>
      [{ target: repo.target, spec: main.settings }, ...dotfiles].flatMap(({ target, spec }) =>
        [...new Set([...spec.cmpignore, ...spec.upignore, ...spec.instignore])].map((rule) => ({
          directory: target,
          rule,
        })),
      ),
    targetOfKey: (key) => dotfiles.find((dotfile) => dotfile.key === key)?.target,
    sources: () => allSources(setup),
    unused() {
      const isNamed = namedBy(main.dotfiles.values(), setup);
      const used = new Set(found.entries.map(({ source }) => source));
      return allSources(setup).filter((source) => !isNamed(source) && !used.has(source));
    },
    needsTrust: () => commandsIn(setup.files.values()),
    variables: () =>
      variablesFrom(BUILT_IN, templateVariables(setup)).map((it) => ({
        ...it,
        ...setup.origins.get(it.value),
        name: it.name,
      })),
    beforeApply: () => [...ofProfile.before, ...each("before")],
    afterApply: () =>
      always.length > 0
        ? { always: [...each("after"), ...ofProfile.after] }
        : { always: [], ifWritten: [...ofProfile.after] },
    async edit() {
      const { DotdropEditor } = await import("./editor.js");
      // A key must also leave the lists that other profiles import, so those are opened now.
      await Promise.allSettled([...main.profiles].map(main.members));
      return new DotdropEditor(setup, profile, dotfiles, found.entries, untracked);
    },
  };
}

/**
 * Throws for a config that was emptied or cut short, so that it is not read as one that wants
 * nothing.
 */
function requireWhole(file: ConfigFile): ConfigFile {
  const data = asMapping(file.data);
  const imports = isMapping(data.config) && data.config.import_configs;
  // TOML has no way to write an empty key.
  const isNew = /\.toml$/i.test(file.path) && "config" in data && !("dotfiles" in data);
  if ("profiles" in data || imports || isNew) return file;
  throw new DotError(
    "config",
    `${file.path} ${Object.keys(data).length === 0 ? "is empty" : "has no `profiles`"}`,
    "bring it back, such as with `git restore`; dotdrop's config has `config`, `dotfiles` and `profiles`",
  );
}

/**
 * The result for a config that depends on a command which may not run yet. The repo can still be
 * added.
 */
function heldBack(file: ConfigFile, profile: string, repo: Repo, error: DotError): LayoutResult {
  return {
    entries: [],
    unknown: [{ path: repo.target, problem: toProblem(error) }],
    profile,
    profiles: profilesIn(file),
    manifest: file.path,
    configFiles: [file.path],
    edit: () => Promise.reject(error),
  };
}

function isWhole({ dotfile, isDirectory }: Deployment, { settings }: Config): boolean {
  const ignoresMissing =
    settings.ignore_missing_in_dotdrop || dotfile.spec.ignore_missing_in_dotdrop;
  return isDirectory && !ignoresMissing && !SHARED.has(dotfile.target);
}
