import { resolve } from "node:path";
import type { Path } from "../../model/paths.js";
import { expand, tilde } from "../../system/home.js";
import { IS_MAC, kernel } from "../../system/os.js";
import { findPrograms } from "../../system/processes.js";
import { exists } from "../../system/read.js";
import type { Callable, Lazy } from "../../templates/options.js";
import { readConfig } from "../../text/encoding.js";

export type EnvValues = Readonly<Record<string, string>>;

const HEADER = "This dotfile is managed using dotdrop";

/** The functions that dotdrop gives every template. Relative paths start at `cwd`. */
export function builtinFunctions(env: EnvValues, cwd: Path): Record<string, Callable> {
  const substitute = (path: string): string =>
    path.replace(/\$(\w+)|\$\{([^}]*)\}/g, (all, bare, braced) => env[bare ?? braced] ?? all);
  return {
    header: ([prefix], { prepend }) => `${prefix ?? prepend ?? ""}${HEADER}`,
    exists: ([path]) =>
      path !== "" && exists(tilde(resolve(expand(cwd), substitute(String(path))))),
    exists_in_path: ([name, within], { path }) =>
      findPrograms(String(name), String(within ?? path ?? env.PATH ?? ""), cwd).length > 0,
    basename: ([path]) => String(path).replace(/^.*\//s, ""),
    dirname: ([path]) =>
      String(path)
        .replace(/[^/]*$/, "")
        .replace(/(?<=[^/])\/+$/, ""),
  };
}

/** What dotdrop tells templates about the system, unless the config has these names itself. */
export function systemVariables(): Record<string, Lazy> {
  const distro = (key: string): string => {
    const line = new RegExp(`^${key}=["']?([^"'\\n]*)`, "m");
    return line.exec(readConfig("/etc/os-release")?.text ?? "")?.[1]?.toLowerCase() ?? "";
  };
  return {
    os: () => kernel().name.toLowerCase(),
    release: () => kernel().release.toLowerCase(),
    distro_id: () => (IS_MAC ? "darwin" : distro("ID")),
    distro_version: () => (IS_MAC ? kernel().release : distro("VERSION_ID")),
    distro_like: () => distro("ID_LIKE"),
  };
}
