/** chezmoi's commands that mean something in dot's other repos too. */
const SHARED = "add re-add forget update managed unmanaged cat data verify edit-config status";
const OWN = "source-path target-path execute-template cat-config";
const ALIASES: Readonly<Record<string, string>> = { manage: "add", unmanage: "forget" };

/** The flags that may stand before the command, and take the next word as their value. */
const VALUED = /^(?:-[ScoDW]|--(?:source|config|output|destination|repo|color|cache|mode))$/;

export interface ChezmoiLine {
  readonly verb: string;
  readonly isShared: boolean;
  /** All other words, in the order typed. */
  readonly rest: readonly string[];
}

/** Undefined unless the line's command is one of chezmoi's. */
export function parseChezmoiLine(argv: readonly string[]): ChezmoiLine | undefined {
  const at = argv.findIndex(
    (word, index) => !word.startsWith("-") && !VALUED.test(argv[index - 1] ?? ""),
  );
  const typed = argv[at] ?? "";
  const verb = Object.hasOwn(ALIASES, typed) ? (ALIASES[typed] ?? "") : typed;
  const isShared = SHARED.split(" ").includes(verb);
  if (!isShared && !OWN.split(" ").includes(verb)) return undefined;
  return { verb, isShared, rest: argv.toSpliced(at, 1) };
}

/** The value of a flag, by any of its spellings. */
export function flagValue({ rest }: ChezmoiLine, ...spellings: string[]): string | undefined {
  const at = rest.findIndex((word) => spellings.includes(word.split("=")[0] ?? ""));
  if (at < 0) return undefined;
  return /=(.*)/s.exec(rest[at] ?? "")?.[1] ?? rest[at + 1] ?? "";
}
