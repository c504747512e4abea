import { comparePaths } from "../model/paths.js";
import { installationFlags } from "./flatpak.js";
import { listApplications, listSublime } from "./folders.js";
import type { Manager, ManagerName, Package } from "./package.js";
import { listCasks, listFormulae, listNpm, listPipx, listTaps } from "./parse-json.js";
import {
  listApt,
  listDnf,
  listFlatpak,
  listGem,
  listLines,
  listPacman,
  listPip,
  listPorts,
} from "./parse-text.js";

// Each pattern also keeps out what its manager would take for an option, a file or a URL.
const BREW_NAME = /^(?!.*\.(?:rb|json|gz)$)(?:\w[\w.-]*\/\w[\w.-]*\/)?\w[\w@+.-]*$/;
const PYTHON_NAME = /^(?!.*\.(?:whl|zip|tar|t?gz|bz2|tbz|t?xz|t?lz|lzma)$)[a-z\d][\w.-]*$/i;
/** `all` is refused, because `port install all` would install every port. */
const PORT_NAME =
  /^(?!(?:all|current|(?:in)?active|actinact|(?:un)?installed|outdated|obsolete|(?:un)?requested|r?leaves|and|or|not)$)\w[\w+.-]*$/;
const TITLE = /^[^\s#\p{C}](?:[^\p{C}\p{Zl}\p{Zp}]*[^\s\p{C}])?$/u;

const lowerCase = (name: string): string => name.toLowerCase();
const pythonKey = (name: string): string => lowerCase(name).replace(/[-_.]+/g, "-");

const homebrew = {
  program: "brew",
  name: BREW_NAME,
  key: (name: string): string => lowerCase(name.slice(name.lastIndexOf("/") + 1)),
  // Left to itself, `brew install` asks again, and from time to time removes unused formulae.
  env: { HOMEBREW_NO_ASK: "1", HOMEBREW_NO_INSTALL_CLEANUP: "1" },
} as const;

const pip = (program: string): Manager => ({
  program,
  list: (run) => listPip(run, program),
  name: PYTHON_NAME,
  key: pythonKey,
  install: ({ name }) => [program, "install", name],
  env: { PIP_DISABLE_PIP_VERSION_CHECK: "1" },
});

export const MANAGERS: Readonly<Record<ManagerName, Manager>> = {
  apt: {
    program: "apt-mark",
    list: listApt,
    // To apt-get a final "-" means remove, and an unknown name is a regex unless Pattern-Only.
    name: /^[a-z\d][a-z\d+.-]*(?::[a-z\d-]+)?(?<!-)$/,
    install: ({ name }) => [
      ...["apt-get", "install", "--yes", "--no-remove", "-o", "APT::Cmd::Pattern-Only=true"],
      name,
    ],
    root: true,
  },
  dnf: {
    program: "dnf",
    list: listDnf,
    name: /^(?!.*\.rpm$)\w[\w+.-]*$/,
    install: ({ name }) => ["dnf", "install", "--assumeyes", name],
    root: true,
  },
  pacman: {
    program: "pacman",
    list: listPacman,
    name: /^[\w@+][\w@+.-]*$/,
    install: ({ name }) => ["pacman", "--sync", "--needed", "--noconfirm", name],
    root: true,
  },
  "brew-tap": {
    ...homebrew,
    list: listTaps,
    name: /^\w[\w.-]*\/\w[\w.-]*$/,
    from: /^(?:(?:https?|ssh|git):\/\/|\w[\w.-]*@)\w[\w@:/.~%+-]*$/,
    key: (name) => lowerCase(name).replace("/homebrew-", "/"),
    install: ({ name, from }) => ["brew", "tap", name, ...(from ? [from] : [])],
  },
  brew: {
    ...homebrew,
    list: listFormulae,
    install: ({ name }) => ["brew", "install", "--formula", name],
  },
  "brew-cask": {
    ...homebrew,
    list: listCasks,
    install: ({ name }) => ["brew", "install", "--cask", name],
  },
  macports: {
    program: "port",
    list: listPorts,
    name: PORT_NAME,
    key: lowerCase,
    install: ({ name }) => ["port", "-N", "install", name],
    root: true,
  },
  flatpak: {
    program: "flatpak",
    list: listFlatpak,
    name: /^(?!.*\.flatpak(?:ref)?$)[a-z_][\w-]*(?:\.[\w-]+){2,}$/i,
    from: /^(?!.*\.flatpak(?:ref)?$)\w[\w.-]*$/,
    install: ({ name, from }) => [
      ...["flatpak", "install", "--app", "--noninteractive", "--assumeyes"],
      ...(from ? [...installationFlags(from), from, name] : [name]),
    ],
  },
  npm: {
    program: "npm",
    list: listNpm,
    name: /^(?!.*\.(?:tgz|tar|tar\.gz)$)(?:@\w[\w.-]*\/)?[a-z\d][\w.-]*$/i,
    install: ({ name }) => ["npm", "install", "--global", name],
    env: { npm_config_update_notifier: "false" },
  },
  pip: pip("pip"),
  pip3: pip("pip3"),
  pipx: {
    program: "pipx",
    list: listPipx,
    name: PYTHON_NAME,
    key: pythonKey,
    install: ({ name }) => ["pipx", "install", name],
  },
  cargo: {
    program: "cargo",
    list: listLines(
      ["cargo", "install", "--list"],
      /^(?<name>\S+) v(?<version>[^\s:]+).*:$/,
      /^\s/,
    ),
    name: /^\w[\w-]*$/,
    install: ({ name }) => ["cargo", "install", name],
  },
  gem: {
    program: "gem",
    list: listGem,
    name: /^(?!.*\.gem$)\w[\w.-]*$/,
    install: ({ name }) => ["gem", "install", name],
  },
  vscode: {
    program: "code",
    list: listLines(
      ["code", "--list-extensions", "--show-versions"],
      /^(?<name>[\w-]+\.[\w.-]+)@(?<version>\S+)$/,
      /^Extensions installed on /,
    ),
    name: /^(?!.*\.vsix$)[a-z\d][\w-]*\.[a-z\d][\w.-]*$/i,
    key: lowerCase,
    install: ({ name }) => ["code", "--install-extension", name],
  },
  sublime: { list: listSublime, name: TITLE },
  applications: { list: listApplications, name: TITLE },
};

export function keyOf(manager: ManagerName, name: string): string {
  return MANAGERS[manager].key?.(name) ?? name;
}

/** Whether a package may stand in a list, and so on a manager's command line. */
export function isWellFormed(manager: ManagerName, { name, from }: Package): boolean {
  const rules = MANAGERS[manager];
  return rules.name.test(name) && (from === undefined || (rules.from?.test(from) ?? false));
}

/** Alphabetical, and the same in every locale. */
export function byName(a: Package, b: Package): number {
  return comparePaths(lowerCase(a.name), lowerCase(b.name)) || comparePaths(a.name, b.name);
}
