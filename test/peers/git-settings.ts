// Settings for a user's ~/.gitconfig that could change what git does for dot. Those of one group
// go together. None names a program, a key or a network address.

export const settingGroups = {
  /** What public dotfiles repos often have. */
  common: {
    "user.name": "Zoë Example",
    "user.email": "zoe@example.org",
    "init.defaultBranch": "main",
    "core.autocrlf": "input",
    "core.quotePath": "false",
    "core.whitespace": "fix,-indent-with-non-tab,trailing-space,cr-at-eol",
    "apply.whitespace": "fix",
    "color.ui": "auto",
    "commit.verbose": "true",
    "diff.algorithm": "histogram",
    "diff.mnemonicPrefix": "true",
    "diff.renames": "copies",
    "diff.submodule": "log",
    "fetch.prune": "true",
    "merge.conflictStyle": "diff3",
    "merge.log": "true",
    "pull.rebase": "true",
    "push.autoSetupRemote": "true",
    "push.default": "current",
    "push.followTags": "true",
    "rebase.autoStash": "true",
    "rerere.enabled": "true",
  },

  /** These change what git prints. */
  output: {
    "color.ui": "always",
    "column.ui": "always",
    "core.abbrev": "16",
    "branch.sort": "-committerdate",
    "diff.colorMoved": "default",
    "diff.context": "0",
    "diff.noPrefix": "true",
    "diff.relative": "true",
    "format.pretty": "%h %s",
    "i18n.commitEncoding": "ISO-8859-1",
    "i18n.logOutputEncoding": "ISO-8859-1",
    "log.abbrevCommit": "true",
    "log.date": "relative",
    "log.decorate": "full",
    "log.follow": "true",
    "log.showRoot": "false",
    "log.showSignature": "true",
    "merge.conflictStyle": "zdiff3",
    "status.branch": "true",
    "status.short": "true",
    "status.showStash": "true",
    "status.showUntrackedFiles": "no",
    "status.submoduleSummary": "true",
  },

  /** These change how git keeps its index and refs, and how it tells that a file changed. */
  storage: {
    "feature.manyFiles": "true",
    "core.splitIndex": "true",
    "core.untrackedCache": "true",
    "core.fsmonitor": "true",
    "core.trustCtime": "false",
    "core.compression": "0",
    "checkout.workers": "-1",
    "fetch.writeCommitGraph": "true",
    "gc.auto": "0",
    "init.defaultRefFormat": "reftable",
    "branch.autoSetupMerge": "always",
    "branch.autoSetupRebase": "always",
    "merge.ff": "false",
    "pull.rebase": "merges",
    "push.default": "matching",
    "rerere.enabled": "true",
    "rerere.autoUpdate": "true",
    "status.showUntrackedFiles": "all",
  },

  /** These make git refuse more, delete more, or assume another kind of file system. */
  strict: {
    "user.useConfigOnly": "true",
    "init.defaultBranch": "trunk",
    "clone.defaultRemoteName": "upstream",
    "core.autocrlf": "true",
    "core.safecrlf": "true",
    "core.fileMode": "false",
    "core.ignoreCase": "true",
    "core.ignoreStat": "true",
    "core.symlinks": "false",
    "core.logAllRefUpdates": "false",
    "diff.ignoreSubmodules": "all",
    "fetch.all": "true",
    "fetch.prune": "true",
    "fetch.pruneTags": "true",
    "fetch.recurseSubmodules": "true",
    "merge.ff": "only",
    "pull.ff": "only",
    "push.default": "nothing",
    "safe.bareRepository": "explicit",
    "submodule.recurse": "true",
    "transfer.fsckObjects": "true",
  },
};

/** The text of a ~/.gitconfig with these settings, for the git of this version. */
export function gitconfigText(settings, version) {
  // Git ignores a key that it does not know, but before 2.35 it stops at the value zdiff3.
  const knowsZdiff3 = version.localeCompare("2.35", "en", { numeric: true }) >= 0;
  return Object.entries(settings)
    .filter(([, value]) => value !== "zdiff3" || knowsZdiff3)
    .map(([key, value]) => `[${key.split(".")[0]}]\n\t${key.split(".")[1]} = "${value}"\n`)
    .join("");
}
