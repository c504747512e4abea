import { readDotenv } from "../../formats/dotenv.js";
import { DotError } from "../../model/errors.js";
import { isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { env } from "../../system/process-context.js";
import { realPath, stat } from "../../system/read.js";
import type { Lazy } from "../../templates/options.js";
import type { LayoutContext, Shell } from "../layout.js";
import { trustHint, untrusted } from "../trust.js";
import { THIS_HOST, type Variable, variablesFrom } from "../variables.js";
import type { EnvValues } from "./builtins.js";
import { type ConfigFile, openConfigFile } from "./config-file.js";
import { Jinja, type TemplateVariables } from "./jinja.js";

/** What the main config and all that it imports share while the repo is read. */
export interface Loader {
  readonly repo: Repo;
  /** The main config's directory. Commands run there, as they do under `dotdrop.sh`. */
  readonly directory: Path;
  /** What the `.env` file adds to the environment. */
  readonly dotenv: EnvValues;
  /** The variables of `dot vars set`. They outrank every definition. */
  readonly ofHost: TemplateVariables;
  /** Where the value of each variable is set. */
  readonly origins: WeakMap<Lazy, Omit<Variable, "value">>;
  readonly jinja: Jinja;
  readonly files: ReadonlyMap<Path, ConfigFile>;
  readonly warnings: Set<string>;
  /**
   * A shell for running `what`. If the repo is not trusted, the error names `what`, and not its
   * wrapper.
   */
  shellFor(what: string): Shell;
  /** Only a trusted repo may name a file that lies outside it. */
  allow(path: Path): Path;
  open(path: Path): Promise<ConfigFile>;
}

export async function createLoader(
  repo: Repo,
  config: Path,
  { shell, requireContent, hostVariables }: LayoutContext,
): Promise<Loader> {
  const directory = parentOf(config) ?? repo.path;
  const mayRead = (path: Path): boolean =>
    repo.trusted || path === repo.config || isWithin(realPath(path), realPath(repo.path));
  const allow = (path: Path): Path => {
    if (mayRead(path)) return path;
    throw new DotError(
      "untrusted",
      `${path} leads out of the repo ${repo.name}, which is not trusted`,
      trustHint(repo),
    );
  };
  const dotenvFile = joinPath(directory, ".env");
  const isOpen = mayRead(dotenvFile) || !stat(dotenvFile);
  requireContent(dotenvFile);
  const dotenv = isOpen ? await readDotenv(dotenvFile) : {};
  const warnings = new Set(
    isOpen ? [] : [`${dotenvFile} leads out of the repo, and is not read until that is trusted`],
  );
  const inherited = Object.entries(env()).map(([name, value = ""]) => [name, value]);
  const jinja = new Jinja(
    repo,
    directory,
    { ...Object.fromEntries(inherited), ...dotenv },
    requireContent,
  );
  const files = new Map<Path, ConfigFile>();
  const own = variablesFrom(THIS_HOST, hostVariables());
  return {
    repo,
    ofHost: Object.fromEntries(own.map(({ name, value }) => [name, value])),
    origins: new WeakMap(own.map((variable) => [variable.value, variable])),
    directory,
    dotenv,
    shellFor: (what) => ({
      run(command, options) {
        if (!repo.trusted) throw untrusted(repo, what);
        return shell.run(command, { cwd: directory, env: dotenv, ...options });
      },
    }),
    jinja,
    files,
    warnings,
    allow,
    async open(path) {
      const file = files.get(path) ?? openConfigFile(allow(path));
      files.set(path, file);
      await jinja.prepare(file.text);
      return file;
    },
  };
}
