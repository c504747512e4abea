import * as form from "./line-formats.js";
import { MANAGER_NAMES, type ManagerName } from "./package.js";

export type ListFormat = "dot" | "shallow-backup";

export interface ListFile {
  readonly name: string;
  /** Whose packages it holds, unless a line's form says otherwise. */
  readonly manager: ManagerName;
  /** Tried in order on each line. A new list is written in the first. */
  readonly forms: readonly [form.LineFormat, ...form.LineFormat[]];
  /** Lines that name no package, and that the tool which made the list left in it. */
  readonly noise?: (line: string, index: number) => boolean;
}

const simple = (name: string, manager: ManagerName): ListFile => ({
  name,
  manager,
  forms: [manager === "sublime" || manager === "applications" ? form.TITLE : form.PLAIN],
});

const shallow = (
  manager: ManagerName,
  ...forms: [form.LineFormat, ...form.LineFormat[]]
): ListFile => ({
  name: `${manager}_list.txt`,
  manager,
  forms: [...forms, form.PLAIN],
});

const SHALLOW_BACKUP: readonly ListFile[] = [
  {
    ...shallow("brew", form.BREWFILE),
    noise: (line) =>
      /^\s*(?:cask_args|mas|vscode|whalebrew|go|cargo|flatpak)[\s(]+[^\s#]/.test(line),
  },
  {
    ...shallow("gem", form.VERSION_FLAG, form.VERSION_IN_BRACKETS),
    noise: (line) => line.startsWith("***"),
  },
  {
    ...shallow("macports", form.PORT_INSTALLED),
    noise: (line) => /^(?:The following|None of the specified|No) ports are /.test(line),
  },
  // Old versions cut the names from `npm ls --parseable`, whose first line is the prefix's lib.
  {
    ...simple("npm_list.txt", "npm"),
    noise: (line, index) => index === 0 && line.trim() === "lib",
  },
  shallow("cargo", form.VERSION_FLAG),
  shallow("pip", form.PIP_FREEZE),
  shallow("pip3", form.PIP_FREEZE),
  shallow("vscode", form.AT_VERSION),
  { name: "sublime3_list.txt", manager: "sublime", forms: [form.SUBLIME_ARCHIVE, form.TITLE] },
  simple("sublime2_list.txt", "sublime"),
  simple("system_apps_list.txt", "applications"),
  simple("installed_apps_list.txt", "applications"),
  // Lists that shallow-backup no longer writes, or never did. It passes over them.
  ...(["brew-cask", "brew-tap", "apt", "dnf", "pacman", "flatpak", "pipx"] as const).map(
    (manager) => simple(`${manager}_list.txt`, manager),
  ),
];

/** Where a manager has several files, all are read, and the first that exists is added to. */
export const LIST_FILES: Readonly<Record<ListFormat, readonly ListFile[]>> = {
  dot: MANAGER_NAMES.map((manager) => simple(`${manager}.txt`, manager)),
  "shallow-backup": SHALLOW_BACKUP,
};
