import { DotError } from "../../model/errors.js";
import { MAX_CONFIG_SIZE } from "../../model/limits.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { isDirectory, listNames, stat } from "../../system/read.js";
import { readConfig } from "../../text/encoding.js";

const USUAL = ["config", "dotdrop", ".dotdrop"].flatMap((name) =>
  ["yaml", "yml", "toml"].map((extension) => `${name}.${extension}`),
);

/** Such as `config-user.yaml`, in a repo that has another for root. */
const VARIANT = /^(?:config|dotdrop)[-_.].*\.(?:ya?ml|toml)$/;

const TELLING_KEY = /(?:^|[{,])[ \t["']*(dotpath|dotfiles|profiles)["' ]*[:=.\]]/gm;

/** The repo's dotdrop configs: the one of a usual name, or else all that look like one. */
export function findConfigs(repo: Path, given: Path | null): Path[] {
  if (given !== null) return [given].filter(isDotdropConfig);
  const named = env().DOTDROP_CONFIG;
  const preferred = named ? [toPath(named)].filter((path) => isWithin(path, repo)) : [];
  const usual = [...preferred, ...USUAL.map((name) => joinPath(repo, name))].find(isDotdropConfig);
  if (usual) return [usual];
  return [repo, joinPath(repo, "dotfiles")]
    .filter(isDirectory)
    .flatMap((directory) =>
      listNames(directory)
        .filter((name) => VARIANT.test(name))
        .map((name) => joinPath(directory, name)),
    )
    .filter(isDotdropConfig);
}

export function findConfig(repo: Repo): Path {
  const found = repo.config === null ? findConfigs(repo.path, null) : [repo.config];
  if (found.length > 1) {
    throw new DotError(
      "config",
      `${repo.path} has several dotdrop configs: ${found.join(", ")}`,
      `name one, as in \`dot repo add ${shellPath(repo.path)} --config ${shellPath(found.at(-1) ?? "")}\``,
    );
  }
  // A config that is too broken to be recognised is still the file that the error should name.
  return (
    found[0] ??
    USUAL.map((name) => joinPath(repo.path, name)).find((path) => stat(path)) ??
    joinPath(repo.path, "config.yaml")
  );
}

/** Many programs have a `config.yaml`. Only dotdrop's has two of these keys. */
function isDotdropConfig(path: Path): boolean {
  const stats = stat(path);
  if (!stats?.isFile() || stats.size > MAX_CONFIG_SIZE) return false;
  const keys = readConfig(path)?.text.matchAll(TELLING_KEY) ?? [];
  return new Set(Array.from(keys, ([, key]) => key)).size >= 2;
}
