import { accessSync, constants, existsSync } from "node:fs";
import { release, type } from "node:os";
import { delimiter, resolve } from "node:path";
import type { Callable, Lazy } from "../../content/template/options.js";
import { readConfig } from "../../content/text.js";
import { expand } from "../../disk/home.js";
import { stat } from "../../disk/read.js";
import type { Path } from "../../model/paths.js";

export type Environment = Readonly<Record<string, string>>;

const HEADER = "This dotfile is managed using dotdrop";

/** The functions that dotdrop gives every template. Relative paths start at `cwd`. */
export function builtinFunctions(env: Environment, cwd: Path): Record<string, Callable> {
  const locate = (...parts: string[]): string => resolve(expand(cwd), ...parts);
  const substitute = (path: string): string =>
    path.replace(/\$(\w+)|\$\{([^}]*)\}/g, (all, bare, braced) => env[bare ?? braced] ?? all);
  return {
    header: ([prefix], { prepend }) => `${prefix ?? prepend ?? ""}${HEADER}`,
    exists: ([path]) => path !== "" && existsSync(locate(substitute(String(path)))),
    exists_in_path: ([name, within], { path }) =>
      String(within ?? path ?? env.PATH ?? "")
        .split(delimiter)
        .some((directory) => isExecutable(locate(directory, String(name)))),
    basename: ([path]) => String(path).replace(/^.*\//s, ""),
    dirname: ([path]) =>
      String(path)
        .replace(/[^/]*$/, "")
        .replace(/(?<=[^/])\/+$/, ""),
  };
}

/** What dotdrop tells templates about the system, unless the config has these names itself. */
export function systemVariables(): Record<string, Lazy> {
  const darwin = process.platform === "darwin";
  const distro = (key: string): string => {
    const line = new RegExp(`^${key}=["']?([^"'\\n]*)`, "m");
    return line.exec(readConfig("/etc/os-release")?.text ?? "")?.[1]?.toLowerCase() ?? "";
  };
  return {
    os: () => type().toLowerCase(),
    release: () => release().toLowerCase(),
    distro_id: () => (darwin ? "darwin" : distro("ID")),
    distro_version: () => (darwin ? release() : distro("VERSION_ID")),
    distro_like: () => distro("ID_LIKE"),
  };
}

function isExecutable(absolute: string): boolean {
  try {
    accessSync(absolute, constants.X_OK);
    return stat(absolute)?.isFile() ?? false;
  } catch {
    return false;
  }
}
