import { once } from "../../model/once.js";
import { ancestorsOf, joinPath, type Path, parentOf } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { expandLinkText, toPath } from "../../system/home.js";
import { xdg } from "../../system/places.js";
import { env, processContext } from "../../system/process-context.js";
import { findPrograms } from "../../system/processes.js";
import { lstat } from "../../system/read.js";
import { type GoMap, toGoMap } from "../../templates/go/values.js";
import type { LayoutContext } from "../layout.js";
import { configForTemplates } from "./default-config.js";
import { hostFacts } from "./facts.js";
import type { Settings } from "./settings.js";
import type { SourceDirectory } from "./source-directory.js";

const VARIABLES =
  "arch cacheDir command commandDir configFile destDir executable fqdnHostname gid group homeDir hostname os sourceDir uid username workingTree";
const VARIABLE_GROUPS = ["kernel", "osRelease", "version"];

export interface Opening {
  readonly repo: Repo;
  readonly context: LayoutContext;
  readonly root: Path;
  readonly configFile: Path;
}

/**
 * `command` is what templates take to be running. It never follows dot's own command, since a file
 * must not differ between `drift` and `apply`.
 */
export function openSource(
  opening: Opening,
  settings: Settings,
  command: "init" | "apply",
): SourceDirectory {
  const { repo, context, root, configFile } = opening;
  const configured = settings.text("destDir");
  const destination = configured && repo.target === "~" ? toPath(configured, "~") : repo.target;
  const umask = settings.value("umask") ?? BigInt(processContext().umask);
  if (typeof umask !== "bigint") throw settings.wrongType("umask", "a whole number, such as 0o022");
  const source: SourceDirectory = {
    repo,
    context,
    root,
    destination,
    settings,
    configFile,
    stateFile: toPath(
      settings.text("persistentState") ?? "chezmoistate.boltdb",
      parentOf(configFile),
    ),
    umask: Number(umask) & 0o777,
    builtIns: once(() => readBuiltIns(source, command)),
    environment: () => ({ ...variablesOf(source.builtIns()), ...configuredVariables(settings) }),
  };
  return source;
}

/** `expandLinkText` gives the repo's own path even while `diff --incoming` reads a copy of it. */
function readBuiltIns(source: SourceDirectory, command: string): GoMap {
  const { repo, root, destination, settings, configFile } = source;
  const checkout = [repo.path, ...ancestorsOf(repo.path)].find((it) => lstat(joinPath(it, ".git")));
  const cache = settings.text("cacheDir") ?? joinPath(xdg("XDG_CACHE_HOME", "~/.cache"), "chezmoi");
  const places = {
    cacheDir: expandLinkText(toPath(cache, "~")),
    destDir: expandLinkText(destination),
    sourceDir: expandLinkText(repo.path),
    workingTree: expandLinkText(toPath(settings.text("workingTree") ?? checkout ?? repo.path, "~")),
  };
  const [executable = "chezmoi"] = findPrograms("chezmoi", env().PATH ?? "", "~");
  const own = toGoMap({
    ...places,
    args: [executable, command],
    command,
    commandDir: expandLinkText("~"),
    configFile: expandLinkText(configFile),
    executable,
    sourceDir: expandLinkText(root),
  });
  return new Map([...hostFacts(), ...own, ["config", configForTemplates(settings, places)]]);
}

function variablesOf(builtIns: GoMap): Record<string, string> {
  const grouped = VARIABLE_GROUPS.flatMap((group) =>
    [...(builtIns.get(group) as GoMap)].map(([key, value]) => [`${group}_${key}`, value] as const),
  );
  const single = VARIABLES.split(" ").map((name) => [name, builtIns.get(name)] as const);
  const args = ["args", (builtIns.get("args") as string[]).join(" ")] as const;
  return Object.fromEntries([
    ["CHEZMOI", "1"],
    ...[...single, args, ...grouped].map(([name, value]) => [
      `CHEZMOI_${name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase()}`,
      String(value),
    ]),
  ]);
}

function configuredVariables(settings: Settings): Record<string, string> {
  if (settings.map("env").size > 0 && settings.map("scriptEnv").size > 0)
    throw settings.wrongType("scriptEnv", "left out where env is set");
  const all = [...settings.map("scriptEnv"), ...settings.map("env")];
  return Object.fromEntries(all.map(([name, value]) => [name, String(value)]));
}
