import { readDotenv } from "../../content/dotenv.js";
import { confine } from "../../disk/read.js";
import { joinPath, type Path, parentOf } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { Shell } from "../layout.js";
import type { Environment } from "./builtins.js";
import { type ConfigFile, openConfigFile } from "./config-file.js";
import { Jinja } from "./jinja.js";

/** What the main config and all that it imports have in common during one reading. */
export interface Loader {
  readonly repo: Repo;
  /** Of the main config. Commands run there, as they do under `dotdrop.sh`. */
  readonly directory: Path;
  /** What the `.env` file adds to the environment. */
  readonly dotenv: Environment;
  readonly shell: Shell;
  readonly jinja: Jinja;
  readonly files: ReadonlyMap<Path, ConfigFile>;
  readonly warnings: Set<string>;
  /** Only a trusted repo may name a file that lies outside it. */
  allow(path: Path): Path;
  open(path: Path): Promise<ConfigFile>;
}

export async function createLoader(repo: Repo, config: Path, shell: Shell): Promise<Loader> {
  const directory = parentOf(config) ?? repo.path;
  const allow = (path: Path): Path =>
    repo.trusted || path === repo.config ? path : confine(path, repo.path);
  const dotenvFile = joinPath(directory, ".env");
  const dotenv = await readDotenv(repo.config === null ? allow(dotenvFile) : dotenvFile);
  const inherited = Object.entries(process.env).map(([name, value = ""]) => [name, value]);
  const jinja = new Jinja(repo, directory, { ...Object.fromEntries(inherited), ...dotenv });
  const files = new Map<Path, ConfigFile>();
  return {
    repo,
    directory,
    dotenv,
    shell: {
      run: (command, options) => shell.run(command, { cwd: directory, env: dotenv, ...options }),
    },
    jinja,
    files,
    warnings: new Set(),
    allow,
    async open(path) {
      const file = files.get(path) ?? openConfigFile(allow(path));
      files.set(path, file);
      await jinja.prepare(file.text);
      return file;
    },
  };
}
