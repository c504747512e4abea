import type { LayoutName } from "../../model/repo.js";

/** Another tool's command line, translated to dot's. A key lists all spellings of one word. */
export interface Dialect {
  readonly tool: string;
  readonly layout: LayoutName;
  /**
   * The commands that a verb means. In them `$*` is the paths typed, `$~` those taken from home,
   * `$1` exactly one word, `$repo` the repo's name, and any other `$name` a part of a backup.
   */
  readonly verbs: Readonly<Record<string, readonly string[] | Refusal>>;
  /** A flag that ends in `=` takes a value. */
  readonly flags: Readonly<Record<string, Meaning>>;
  /** Gives today's spelling of a word that earlier versions spelled otherwise. */
  readonly modernise?: (word: string) => string;
  /** What the user still has to do after a verb. */
  readonly reminders?: Readonly<Record<string, string>>;
  /** What to tell a user who has no repo of this tool, and so may mean another tool's verb. */
  readonly elsewhere?: Readonly<Record<string, string>>;
  /** The verbs with which such a user means a dry run by `-n`. The tool itself has no `-n` for them. */
  readonly dryRunElsewhere?: readonly string[];
}

export type Meaning =
  /** The flags of dot's that this flag stands for. Only the commands that have them get them. */
  | { readonly means: readonly string[] }
  /** The flags of dot's that each value stands for. The empty value is the flag without one. */
  | { readonly values: Readonly<Record<string, readonly string[]>> }
  | { readonly sets: Setting | "paths" }
  | Refusal;

export type Setting = "repo" | "config" | "profile";

interface Refusal {
  readonly instead: string;
}

const ACCEPTED = { means: [] };
const DRY_RUN = { means: ["--dry-run"] };
const FORCE = { means: ["--force"] };
const LINK_WHOLE = ["--method=symlink", "--link-dir"];

export const DIALECTS: readonly Dialect[] = [
  {
    tool: "dotdrop",
    layout: "dotdrop",
    verbs: {
      install: ["apply $*"],
      compare: ["diff $*"],
      import: ["track $*"],
      update: ["save $*"],
      "files listfiles": ["list"],
      profiles: ["profile"],
      remove: ["untrack $*"],
    },
    flags: {
      "-c --cfg=": { sets: "config" },
      "-C --file --files=": { sets: "paths" },
      "-p --profile=": { sets: "profile" },
      "-f --force": FORCE,
      "-d --dry": DRY_RUN,
      "-l --link": {
        values: {
          "": LINK_WHOLE,
          link: LINK_WHOLE,
          absolute: LINK_WHOLE,
          relative: LINK_WHOLE,
          link_children: ["--method=symlink"],
          nolink: ["--method=copy"],
        },
      },
      "-n --nodiff": ACCEPTED,
      "-V --verbose": ACCEPTED,
      "-b --no-banner": ACCEPTED,
      "-G --grepable": ACCEPTED,
      "-w --workers=": ACCEPTED,
      "-z --ignore-missing": ACCEPTED,
      "-t --temp": { instead: "`dot apply --root <empty directory>` writes a preview" },
      "-D --showdiff": { instead: "run `dot diff` first" },
      "-L --file-only": { instead: "`dot drift` lists the files that differ" },
      "-R --remove-existing": { instead: "run `dot clean --orphans` afterwards" },
      "-k --key": ACCEPTED,
      "-i --ignore=": {
        instead: "put the pattern in the config: `dot ignore --pattern <pattern>`",
      },
    },
    elsewhere: {
      update: "`dot update` is `dot save`, as in dotdrop, and does not pull: `dot pull` does that",
    },
    dryRunElsewhere: ["update", "import", "remove"],
  },
  {
    tool: "dotfiles",
    layout: "dotfilesrc",
    verbs: {
      "-a --add": ["track $*"],
      "-c --check": ["drift $*"],
      "-l --list": ["list $*"],
      "-r --remove": ["untrack $*"],
      "-s --sync": ["apply $~"],
      "-u --unsync": ["repo remove $repo"],
      "-m --move": ["repo move $repo $1"],
    },
    flags: {
      "-R --repo=": { sets: "repo" },
      "-C --config=": { sets: "config" },
      "-H --home=": { instead: "use `dot repo add <path> --target <directory>`" },
      "-f --force": FORCE,
      "-d --dry-run": DRY_RUN,
      "-p --prefix=": { instead: "set `prefix` in .dotfilesrc" },
      "-n --no-dot-prefix": {
        instead: "use `dot repo add <path> --layout mirror --method symlink`",
      },
    },
  },
  {
    tool: "dotfiles",
    layout: "dotfilesrc",
    verbs: { add: ["track $*"], status: ["drift $*"] },
    flags: {
      "-R -r --repos=": { sets: "repo" },
      "-C=": { sets: "config" },
      "-a --all": { means: ["--all"] },
      "-c --copy --color": { means: ["--method=copy"] },
      "-d --debug": DRY_RUN,
    },
  },
  {
    tool: "shallow-backup",
    layout: "shallow-backup",
    verbs: {
      "--add-dot": ["track $*"],
      "--backup-all": [
        "save --orphans",
        "track $new-dotfiles",
        "track $new-configs",
        "track $new-fonts",
        "packages save",
      ],
      "--backup-dots": ["save --orphans $dotfiles", "track $new-dotfiles"],
      "--backup-configs": ["save --orphans $configs", "track $new-configs"],
      "--backup-fonts": ["save $fonts", "track $new-fonts"],
      "--backup-packages": ["packages save"],
      "--reinstall-all": ["apply", "packages install"],
      "--reinstall-dots": ["apply $dotfiles"],
      "--reinstall-configs": ["apply $configs"],
      "--reinstall-fonts": ["apply $fonts"],
      "--reinstall-packages": ["packages install"],
      "--remote": ["repo remote $1"],
      "--new-path": ["repo move $repo $1"],
      "--edit": ["edit"],
      "--show": ["list"],
      "--destroy-backup --delete-config": {
        instead: "nothing was deleted; `dot repo remove <name>` lets go of the backup",
      },
    },
    flags: {
      "--no-splash": ACCEPTED,
      "--no-new-backup-path-prompt": ACCEPTED,
      "--dry-run": DRY_RUN,
    },
    modernise: (word) =>
      word.replace(
        /^--?([a-z]+(?:[-_][a-z]+)+|show)(?==|$)/,
        (_, name) => `--${name.replaceAll("_", "-")}`,
      ),
    reminders: {
      "--new-path": "for shallow-backup to find it too, change `backup_path` with `dot edit`",
    },
  },
];
