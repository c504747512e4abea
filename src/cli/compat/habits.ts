import { lookUp } from "./spellings.js";

// The verbs that users of git, chezmoi, yadm and stow type out of habit. A key lists all its spellings.

/** The verbs that have one meaning in every tool, each with the words of dot's that it stands for. */
const ALIASES: Readonly<Record<string, string>> = {
  "forget unmanage": "untrack",
  "ls ls-files managed": "list",
  unmanaged: "discover --unmanaged",
  "re-add": "save",
  cat: "show --wanted",
  st: "drift",
  verify: "drift --quiet",
  data: "vars",
  "edit-config edit-config-template": "edit",
  "merge-all": "merge",
  difftool: "diff --tool",
  annotate: "blame",
};

/** The verbs whose meaning differs between tools, or that would do more here than the user expects. */
const NAMED: Readonly<Record<string, string>> = {
  "rm destroy": "`dot untrack <file>` stops managing it; with --delete it deletes the file too",
  "commit ci":
    "`dot sync --save -m <message>` saves, commits and pushes; `dot git commit` only commits",
  push: "`dot sync` commits, pulls and pushes; `dot git push` only pushes",
  fetch: "`dot diff --incoming` fetches and shows what has come; `dot pull` takes it",
  clone: "`dot init <url> --apply` clones a repo and applies it",
  "revert reset checkout":
    "`dot apply --force <file>` discards an edit; `dot restore <file>` brings back an earlier version; `dot undo` takes back a command",
  "branch switch stash tag rebase remote": "`dot git <command>` runs git in the repo",
  grep: "`dot history --search <text>` searches the past; `dot git grep <text>` searches the repo",
  "source-path": "`dot why --source <file>` prints a source's path, and `dot cd` the repo's",
  "target-path cat-config": "only a chezmoi repo has that; `dot list` shows each source and target",
  chattr:
    "`dot track` with --template, --encrypt or --method converts a managed file; for permissions, `chmod` it and run `dot save`",
  ignored: "`dot ignore --list` shows the rules",
  state:
    "`dot setup` shows which scripts have run, and runs them again; `dot log` lists what dot has done",
  "dump dump-config":
    "`dot list --json` describes the files, and `dot data` the config and the data",
  archive: "`dot apply --root <empty directory>` writes all files there",
  "age age-keygen": "`dot key` shows this host's age key, and makes one if there is none",
  "edit-encrypted": "`dot edit <file>` edits an encrypted file in clear",
  completion: "`dot completions <shell>` prints the script",
  "encrypt decrypt": "`dot track --encrypt <file>` encrypts one, and `dot apply` decrypts it",
  "execute-template":
    "`dot show --wanted <file>` renders a template; `dot vars` lists the variables",
  alt: "`dot track --for <profile> <file>` stores a variant, and `dot profile` chooses among them",
  "stow restow link -S --stow --restow bootstrap":
    "`dot apply` deploys the files; `dot repo add <path>` adds a repo first",
  "unstow unlink -D --delete purge":
    "`dot untrack <path>` lets go of files, and `dot repo remove` of a whole repo",
  "adopt --adopt": "`dot save --force <file>` puts this host's file into the repo",
};

/** The line with dot's words in place of an alias; undefined if it does not start with one. */
export function withAliasResolved([verb = "", ...rest]: readonly string[]): string[] | undefined {
  if (verb === "rm" && rest.includes("--cached")) {
    return ["untrack", ...rest.filter((word) => word !== "--cached" && word !== "-r")];
  }
  const words = lookUp(ALIASES, verb)?.split(" ");
  return words && [...words, ...rest];
}

/** What to run in place of a verb that dot does not take. */
export function adviceFor(verb: string): string | undefined {
  return lookUp(NAMED, verb);
}
