/** In the order of installing: a system's manager may bring the programs that later rows need. */
export const MANAGER_NAMES = [
  "apt",
  "dnf",
  "pacman",
  "brew-tap",
  "brew",
  "brew-cask",
  "macports",
  "flatpak",
  "npm",
  "pip",
  "pip3",
  "pipx",
  "cargo",
  "gem",
  "vscode",
  "sublime",
  "applications",
] as const;

export type ManagerName = (typeof MANAGER_NAMES)[number];

/** Seconds that a manager may take to say what it has. */
export const DEFAULT_TIMEOUT = 60;

export interface Package {
  readonly name: string;
  readonly version?: string | undefined;
  /** Where to get it, if the name does not say: a tap's URL, a flatpak's remote. */
  readonly from?: string | undefined;
}

export interface Installed extends Package {
  /** It came as a dependency or with the manager. That satisfies a list, but adds nothing to it. */
  readonly implicit?: boolean | undefined;
  /** The manager does not tell how it came. It counts as implicit, but `save` keeps it in a list. */
  readonly unexplained?: boolean | undefined;
  /** Other names by which a list may know it. */
  readonly aliases?: readonly string[] | undefined;
}

export interface Listed extends Package {
  /** It stands under a condition in a Brewfile, so it is neither missing nor extra. */
  readonly conditional?: boolean | undefined;
}

export interface Manager {
  /** The program whose absence from PATH means that the manager is not on this machine. */
  readonly program?: string;
  /** What is installed, or undefined if the manager is not here. Throws rather than guess. */
  list(run: RunManager): Promise<Installed[] | undefined>;
  /** What a name may look like. Nothing else is ever read from a list or given to the manager. */
  readonly name: RegExp;
  /** The same for `Package.from`, where the manager has such a thing. */
  readonly from?: RegExp;
  /** Equal for two spellings of one name. */
  key?(name: string): string;
  /** The command that installs one package. Without it the manager's packages are listed only. */
  install?(wanted: Package): string[];
  /** Whether installing needs root. */
  readonly root?: boolean;
  readonly env?: Readonly<Record<string, string>>;
}

/** Returns a program's output. Throws if it hangs, or exits non-zero and is not `excused`. */
export type RunManager = (
  command: string[],
  excused?: (output: ManagerOutput) => boolean,
) => Promise<string>;

export interface ManagerOutput {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}
