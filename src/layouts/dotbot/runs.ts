import { DotError, type Problem } from "../../model/errors.js";
import {
  isWithin,
  joinPath,
  nameOf,
  type Path,
  parentOf,
  relativePath,
} from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { toPath } from "../../system/home.js";
import { isDirectory, lstat, stat } from "../../system/read.js";
import { readConfig } from "../../text/encoding.js";
import { namesIn } from "../detect.js";
import { noSuchProfile } from "../errors.js";
import { configFilesIn, EXTENSION, findConfigs, usualConfig } from "./locate.js";
import type { Call, InstallScript } from "./script/calls.js";

/** One start of dotbot. Its `defaults` hold from one config to the next. */
export interface Run {
  readonly configs: readonly Path[];
  /** The directory that sources are relative to, and in which commands run. */
  readonly base: Path;
}

export interface Choice {
  readonly runs: readonly Run[];
  readonly warnings: readonly string[];
  /** Set if the repo has profiles, and none is this host's. */
  readonly problem?: Problem;
}

const AS_ROOT = /-sudo$/;

export function listProfiles(repo: Repo): string[] {
  const directory = joinPath(repo.path, "meta/profiles");
  return namesIn(directory).filter((name) => stat(joinPath(directory, name))?.isFile());
}

/** The configs for this host: those that the user named, the profile's, the script's, or the usual one. */
export function chooseRuns(repo: Repo, profile: string, script?: InstallScript): Choice {
  const toRun = ({ configs, base }: Call): Run => ({
    configs,
    base: base ?? baseFor(repo, configs),
  });
  const further = repo.packages ?? [];
  if (repo.config) {
    const configs = [repo.config, ...further.map((name) => namedConfig(repo, name))];
    return { runs: [toRun({ configs, base: script?.base })], warnings: [] };
  }
  const profiles = listProfiles(repo);
  const hasProfile = profiles.includes(profile);
  const isModular = isDirectory(joinPath(repo.path, "meta/configs"));
  if (hasProfile || (isModular && further.length > 0)) {
    return modularRuns(repo, [...(hasProfile ? readProfile(repo, profile) : []), ...further]);
  }
  const all = findConfigs(repo.path);
  const fallback = usualConfig(repo.path) ?? (all.length === 1 ? all[0] : undefined);
  const calls = [...(script?.calls ?? [])];
  if (calls.length === 0 && fallback) calls.push({ configs: [fallback], base: script?.base });
  if (calls.length === 0 && profiles.length > 0) {
    return { runs: [], warnings: [], problem: noSuchProfile(profile, profiles, repo) };
  }
  for (const name of further)
    calls.push({ configs: [namedConfig(repo, name)], base: script?.base });
  if (calls.length === 0) throw whichConfig(repo, all);

  const used = calls.flatMap(({ configs }) => configs);
  const others = script?.mayCallMore ? all.filter((path) => !used.includes(path)) : [];
  const warning = `dot cannot tell whether the install script of ${repo.name} uses ${namesOf(repo, others)} here; ${configHint(repo, used)}`;
  return { runs: calls.map(toRun), warnings: others.length > 0 ? [warning] : [] };
}

/** The scripts that go with `meta/` put `meta/base.yaml` before each config. */
function modularRuns(repo: Repo, names: readonly string[]): Choice {
  const common = findNamed(joinPath(repo.path, "meta"), "base");
  const own = names.filter((name) => !AS_ROOT.test(name)).map((name) => namedConfig(repo, name));
  return {
    runs: [common, ...own].map((config) => ({
      configs: [...new Set([common ?? [], config ?? []].flat())],
      base: repo.path,
    })),
    warnings: names
      .filter((name) => AS_ROOT.test(name))
      .map((name) => `skipped the config ${name} of ${repo.name}, which is to run as root`),
  };
}

function readProfile(repo: Repo, profile: string): string[] {
  const text = readConfig(joinPath(repo.path, `meta/profiles/${profile}`))?.text ?? "";
  return text.replace(/#.*/g, "").match(/\S+/g) ?? [];
}

/** A path relative to the repo, or the name of a file in `meta/configs`. */
function namedConfig(repo: Repo, name: string): Path {
  const path = toPath(name, repo.path);
  if (EXTENSION.test(name) || !isDirectory(joinPath(repo.path, "meta/configs"))) return path;
  const directory = joinPath(repo.path, "meta/configs");
  return findNamed(directory, name) ?? toPath(`${name}.yaml`, directory);
}

function findNamed(directory: Path, name: string): Path | undefined {
  return ["yaml", "yml", "json"].map((it) => toPath(`${name}.${it}`, directory)).find(lstat);
}

/** Dotbot's default is the first config's directory. One that holds only configs cannot be meant. */
function baseFor(repo: Repo, [first = repo.path]: readonly Path[]): Path {
  const directory = parentOf(first) ?? repo.path;
  const holdsSources = namesIn(directory).length > configFilesIn(directory).length;
  const isBase = holdsSources && isWithin(directory, repo.path) && nameOf(directory) !== "meta";
  return isBase ? directory : repo.path;
}

function whichConfig(repo: Repo, all: readonly Path[]): DotError {
  const message =
    all.length > 0
      ? `${repo.path} has several dotbot configs: ${namesOf(repo, all)}`
      : `dot finds no dotbot config in ${repo.path}`;
  return new DotError("config", message, configHint(repo, all.slice(0, 1)));
}

function configHint(repo: Repo, known: readonly Path[]): string {
  const flags = known.map((it) => `--config ${shellPath(namesOf(repo, [it]))}`);
  const command = ["dot repo add", shellPath(repo.path), ...flags, "--config <file>"].join(" ");
  return `name those for this host: \`${command}\``;
}

function namesOf({ path: repo }: Repo, configs: readonly Path[]): string {
  return configs.map((path) => (isWithin(path, repo) ? relativePath(path, repo) : path)).join(", ");
}
