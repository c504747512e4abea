import { Folder } from "../../support/folder.js";
import { CHEZMOI_DATA, MANIFEST, rot13 } from "./files.js";

/** A checkout whose work tree is home, so that each file is its own source. */
class WorkTree extends Folder {
  path(name = "") {
    return super.path(name.replace(/^\.git(?=\/|$)/, ".local/share/dot/repo.git"));
  }

  git(...args) {
    return super.git(`--git-dir=${this.path(".git")}`, `--work-tree=${this.root}`, ...args);
  }
}

/**
 * - `firstFiles`: the first commit, as git stores it. An edit at a file's top is far from one at its end.
 * - `checkoutOf`: where `init` puts a host's repo.
 * - `initFlags`: what a host tells `init`.
 * - `kinds`: the kinds of file that a user tracks.
 * - `lacks`: the steps and faults that have no meaning in the layout.
 */
export const LAYOUTS = {
  mirror: {
    firstFiles: (lines) => ({
      ".gitattributes": ".filtered* filter=rot13\n",
      [MANIFEST]: `vars:\n  colour: ${lines(1)}files:\n  ~/.template: { template: true }\n`,
      ".plain-a": lines(6),
      ".plain-b": lines(6),
      ".filtered": rot13(lines(6)),
      ".template": `${lines(3)}colour {{@@ colour @@}} on {{@@ host @@}}\n${lines(3)}`,
    }),
    checkoutOf: (host) => host.repo,
    initFlags: ({ name }) => (name === "server" ? " --method symlink" : ""),
    kinds: ["plain", "filtered", "template"],
    lacks: ["change a mode", "change a mode beside an edit"],
  },
  chezmoi: {
    firstFiles: (lines) => ({
      ".gitattributes": "*dot_filtered* filter=rot13\n",
      [CHEZMOI_DATA]: `colour: ${lines(1)}`,
      "dot_plain-a": lines(6),
      "private_dot_plain-b": lines(6),
      dot_filtered: rot13(lines(6)),
      "dot_template.tmpl": `${lines(3)}colour {{ .colour }} on {{ env "DOT_HOST" }}\n${lines(3)}`,
    }),
    checkoutOf: (host) => host.folder("~/.local/share/chezmoi"),
    initFlags: () => "",
    kinds: ["plain", "filtered", "template"],
    lacks: [],
  },
  bare: {
    firstFiles: (lines) => ({
      ".gitattributes": ".filtered* filter=rot13\n",
      ".plain-a": lines(6),
      ".plain-b": lines(6),
      ".filtered": rot13(lines(6)),
    }),
    checkoutOf: (host) => new WorkTree(host.root, host.env),
    initFlags: () => " --layout bare",
    kinds: ["plain", "filtered"],
    // Here the last four would have the user, or their hook, take files out of home itself.
    lacks: [
      ...["change a mode", "change a mode beside an edit", "edit the manifest"],
      ...["deleted source", "deleted repo", "stash hook", "missing filter"],
    ],
  },
};
