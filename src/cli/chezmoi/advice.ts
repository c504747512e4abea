import { lookUp } from "../compat/spellings.js";

/** chezmoi's flags that dot does not take, each with dot's way. A key lists all its spellings. */
const FLAGS: Readonly<Record<string, string>> = {
  "--source": "`dot repo add <path>` adds a repo, and --repo names one",
  "--config --config-format --config-path":
    "`dot repo add <path> --config <file>` names the config",
  "-D --destination":
    "`dot repo add <path> --target <directory>` changes it for good, and `dot apply --root <directory>` writes a preview",
  "--override-data --override-data-file":
    "put the values under `data` in the config; `dot execute-template` takes this flag",
  "--cache --persistent-state --working-tree --mode --age-recipient --age-recipient-file":
    "set it in chezmoi's config",
  "--source-path": "name the target; `dot target-path <source>` prints it",
  "--refresh-externals": "`dot upgrade` downloads them anew",
  "--interactive --less-interactive":
    "`dot apply --patch` and `dot save --patch` ask about each change",
  "--verbose --keep-going --no-tty --progress --use-builtin-age --use-builtin-diff --use-builtin-git":
    "leave it out: dot needs no such flag",
  "--debug": "set DOT_DEBUG=1",
  "--include --exclude":
    "name the paths instead, which `dot managed --include <types>` lists; `dot apply --no-actions` runs no scripts",
  "--init": "`dot init` makes the config anew",
  "--recursive --parent-dirs":
    "leave it out: a directory counts with all that it holds, and a file with the directories above it",
  "--autotemplate --template-symlinks":
    "add it with --template, and then put the variables in with `dot edit <file>`",
  "--follow": "replace the link with a copy of its file first",
  "--new": "make the file first, with `touch`",
  "--re-encrypt": "`dot save` encrypts anew where the recipients have changed",
  "--branch --depth --git-lfs":
    "clone it with git into ~/.local/share/chezmoi, and run `dot repo add` on that",
  "--ssh --guess-repo-url": "give the whole URL",
  "--one-shot --purge --purge-binary":
    "run `dot init <url> --apply`, and afterwards `dot repo remove <name>`",
  "--prompt --data": "`dot init --promptString 'text=value'` changes an answer",
  "--recurse-submodules": "leave it out: dot always takes the submodules",
};

/** What a letter stands for differs between chezmoi's commands. */
const LETTERS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "chezmoi add": { "-a": "--autotemplate", "-f": "--follow", "-p --prompt": "--interactive" },
  init: { "-d": "--depth", "-g": "--guess-repo-url", "-P": "--purge-binary" },
};
const SHARED_LETTERS: Readonly<Record<string, string>> = {
  "-S": "--source",
  "-c": "--config",
  "-R": "--refresh-externals",
  "-v -k": "--verbose",
  "-i -x": "--include",
  "-r -P": "--recursive",
};

/** dot's own commands that have the name of one of chezmoi's. */
const SHARED_COMMANDS = ["apply", "diff", "drift", "init"];

/** dot's way for a flag that the command lacks, if that is one of chezmoi's. */
export function adviceForFlag(command: string, written: string): string | undefined {
  if (!command.startsWith("chezmoi ") && !SHARED_COMMANDS.includes(command)) return undefined;
  const [flag = ""] = written.split("=");
  return lookUp(
    FLAGS,
    lookUp(LETTERS[command] ?? {}, flag) ?? lookUp(SHARED_LETTERS, flag) ?? flag,
  );
}
