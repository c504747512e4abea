import { hashOfText } from "../disk/hash.js";
import { DotError } from "../model/errors.js";
import type { Remote } from "../model/remote.js";
import type { Git } from "./git.js";
import { withoutCredentials } from "./messages.js";
import { isAncestor } from "./objects.js";

// To git, a commit that the remote has dropped looks like one that is still to be pushed. Only a
// memory of what the remote once had tells them apart. The remote-tracking ref cannot be that
// memory, as any `git fetch` moves it, so dot keeps a ref of its own for each URL and branch.

const SEEN = "refs/dot/seen/";
const MAX_NAMED = 3;

export const FOLLOW_REWRITE = "dot sync --follow-rewrite";

/** What one local branch has seen of the remote's branch that it follows. */
export class RemoteHistory {
  readonly #prefix: string;
  readonly #ref: string;
  #seen: string | undefined;

  constructor(
    private readonly git: Git,
    private readonly remote: Remote,
    local: string,
  ) {
    this.#prefix = `${SEEN}${hashOfText(remote.url)}/`;
    this.#ref = this.#prefix + hashOfText(local);
  }

  /** Before a fetch: takes note of what the user has pulled or pushed by hand. */
  catchUp(): void {
    const { git, remote } = this;
    const tracking = `refs/remotes/${remote.name}/${remote.branch}`;
    const refs = listRefs(git, [SEEN, tracking]);
    const isOtherUrl = (ref: string): boolean =>
      ref.startsWith(SEEN) && !ref.startsWith(this.#prefix);
    if ([...refs.keys()].some(isOtherUrl)) {
      forgetRemote(git, remote.name);
      return;
    }
    const tip = refs.get(tracking);
    this.#seen = refs.get(this.#ref);
    if (tip && tip !== this.#seen && (!this.#seen || isAncestor(git, this.#seen, tip)))
      this.remember(tip);
  }

  /** Once the local branch holds nothing that the remote has dropped. */
  remember(tip: string | undefined): void {
    if (tip === this.#seen) return;
    this.#seen = tip;
    this.git.run(["update-ref", ...(tip ? [this.#ref, tip] : ["-d", this.#ref])]);
  }

  /** The commits of `head` that the remote's branch once had and no longer has, newest first. */
  dropped(branch: string, head: string, tip: string | undefined): string[] {
    const { git } = this;
    const tracking = `refs/remotes/${this.remote.name}/${branch}`;
    // The reflog knows the tips that only the user's own fetches and pushes saw.
    const logged = tip && [
      git.ask(["rev-list", "--walk-reflogs", tracking, "--"]),
      git.ask(["merge-base", "--fork-point", tracking, head]),
    ];
    const tips = [this.#seen, ...(logged || [])].filter(Boolean).join("\n");
    if (tips === "") return [];
    const since = (commits: string): string[] =>
      git
        .run(["rev-list", "--topo-order", "--stdin"], {
          input: `${commits}\n${tip ? `^${tip}\n` : ""}`,
        })
        .split("\n")
        .filter(Boolean);
    const once = new Set(since(tips));
    return since(head).filter((commit) => once.has(commit));
  }
}

/** Another URL is another history: what the old one had says nothing about it. */
export function forgetRemote(git: Git, remote: string): void {
  const refs = [...listRefs(git, [SEEN, `refs/remotes/${remote}/`]).keys()];
  const input = refs.map((ref) => `delete ${ref}\n`).join("");
  git.run(["update-ref", "--no-deref", "--stdin"], { input });
}

export function remoteRewritten(git: Git, { url }: Remote, dropped: readonly string[]): DotError {
  return new DotError(
    "rewritten",
    `the history of ${withoutCredentials(url)} went backwards or was rewritten: it dropped ${describeCommits(git, dropped)}. Nothing was pulled or pushed`,
    `\`${FOLLOW_REWRITE}\` drops them here too and keeps this host's own work; ` +
      `if the remote lost them by accident, pull and push in ${git.directory} with git`,
  );
}

export function describeCommits(git: Git, commits: readonly string[]): string {
  const show = [
    "rev-list",
    "--no-walk=unsorted",
    "--no-commit-header",
    "--abbrev=7",
    '--format=%h "%s"',
  ];
  const named = git.run([...show, ...commits.slice(0, MAX_NAMED), "--"]).split("\n");
  const more = commits.length > MAX_NAMED ? ` and ${commits.length - MAX_NAMED} more commits` : "";
  return named.join(", ") + more;
}

function listRefs(git: Git, patterns: readonly string[]): Map<string, string> {
  const lines = git.run(["for-each-ref", "--format=%(refname) %(objectname)", ...patterns]);
  const pairs = lines
    .split("\n")
    .filter(Boolean)
    .map((line) => line.split(" "));
  return new Map(pairs.map(([ref = "", object = ""]) => [ref, object]));
}
