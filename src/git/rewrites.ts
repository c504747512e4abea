import { DotError } from "../model/errors.js";
import type { Remote } from "../model/remote.js";
import { hashText } from "../system/hash.js";
import type { Git } from "./git.js";
import { withoutCredentials } from "./messages.js";
import { isAncestor } from "./objects.js";
import { typedGit } from "./typed-command.js";

// To git, a commit that the remote has dropped looks like one that is still to be pushed. Only a
// record of what the remote once had tells them apart. Any `git fetch` moves the remote-tracking
// ref, so dot keeps a ref of its own for each URL and branch.

const SEEN = "refs/dot/seen/";
const MAX_NAMED = 3;

export const FOLLOW_REWRITE = "dot sync --follow-rewrite";

/** The commits that one local branch has seen on its remote. */
export class RemoteHistory {
  readonly #ref: string;
  #seen: string | undefined;
  /** The ref that holds what this branch saw under an earlier URL. */
  #earlier: string | undefined;

  constructor(
    private readonly git: Git,
    private readonly remote: Remote,
    private readonly local: string,
  ) {
    this.#ref = this.#refOf(local);
  }

  /** Records what the user has pulled or pushed by hand. Call it before a fetch. */
  catchUp(): void {
    const { git, remote, local } = this;
    const tracking = `refs/remotes/${remote.name}/${remote.branch}`;
    const refs = listRefs(git, [SEEN, tracking]);
    this.#earlier = [...refs.keys()].find(
      (ref) => ref !== this.#ref && ref.endsWith(`/${hashText(local)}`),
    );
    this.#seen = refs.get(this.#earlier ?? this.#ref);
    const tip = refs.get(tracking);
    if (!tip || tip === this.#seen || this.#earlier) return;
    if (!this.#seen || isAncestor(git, this.#seen, tip)) this.remember(tip);
  }

  /**
   * Records the remote's tip. Call it once the local branch holds nothing that the remote has
   * dropped.
   */
  remember(tip: string | undefined): void {
    if (tip === this.#seen && !this.#earlier) return;
    const lines = [tip ? `update ${this.#ref} ${tip}` : `delete ${this.#ref}`];
    if (this.#earlier) lines.push(`delete ${this.#earlier}`);
    this.git.run(["update-ref", "--stdin"], { input: `${lines.join("\n")}\n` });
    [this.#seen, this.#earlier] = [tip, undefined];
  }

  /** The commits of `head` that the remote once had and no longer has, newest first. */
  dropped(branch: string, head: string, tip: string | undefined): string[] {
    const { git, remote } = this;
    const tracking = `refs/remotes/${remote.name}/${branch}`;
    // A new URL may lead to the same repo. If the repo there is empty or unrelated, it is a
    // different one.
    if (this.#earlier && !(tip && git.tryRun(["merge-base", tip, head]))) {
      git.attempt(["reflog", "expire", "--expire=all", tracking]);
      this.remember(undefined);
      return [];
    }
    const unless = tip ? [`^${tip}`] : [];
    const own = this.#commits(
      [this.#seen, ...(tip ? this.#formerTips(tracking, head) : [])],
      unless,
    );
    const once = new Set([...own, ...this.#droppedFromOtherBranches(head)]);
    return once.size > 0 ? this.#commits([head], unless).filter((commit) => once.has(commit)) : [];
  }

  /** Whether the remote had the branch before, so that its absence is a loss. */
  get hadBranch(): boolean {
    return this.#seen !== undefined;
  }

  /**
   * A new branch must not publish commits that were dropped from another. A deleted branch does not
   * count, as it was usually merged.
   */
  #droppedFromOtherBranches(head: string): string[] {
    const { git, remote, local } = this;
    const refs = listRefs(git, [SEEN, `refs/remotes/${remote.name}/`]);
    const branches = git.lines([
      "for-each-ref",
      "--format=%(refname:lstrip=2) %(upstream)",
      "refs/heads/",
    ]);
    const tips = branches.flatMap((line) => {
      const [name = "", tracking = ""] = line.split(" ");
      if (name === local || !refs.has(tracking)) return [];
      return [refs.get(this.#refOf(name)), ...this.#formerTips(tracking, head)];
    });
    const present = [...refs].flatMap(([ref, commit]) =>
      ref.startsWith(SEEN) ? [] : `^${commit}`,
    );
    return this.#commits(tips, present);
  }

  /** The reflog knows the tips that only the user's own fetches and pushes saw. */
  #formerTips(tracking: string, head: string): (string | undefined)[] {
    return [
      this.git.tryRun(["rev-list", "--walk-reflogs", tracking, "--"]),
      this.git.tryRun(["merge-base", "--fork-point", tracking, head]),
    ];
  }

  #commits(tips: readonly (string | undefined)[], unless: readonly string[]): string[] {
    if (!tips.some(Boolean)) return [];
    const input = `${[...tips.filter(Boolean), ...unless].join("\n")}\n`;
    return this.git.lines(["rev-list", "--topo-order", "--stdin"], { input });
  }

  #refOf(local: string): string {
    return `${SEEN}${hashText(this.remote.url)}/${hashText(local)}`;
  }
}

export function remoteRewritten(git: Git, { url }: Remote, dropped: readonly string[]): DotError {
  return new DotError(
    "rewritten",
    `the history of ${withoutCredentials(url)} went backwards or was rewritten: it dropped ${describeCommits(git, dropped)}. Nothing was pulled or pushed`,
    `\`${FOLLOW_REWRITE}\` drops them here too, whichever host made them, and keeps this host's unpushed work; ` +
      `if the remote lost them by accident, run \`${typedGit(git.directory)} pull --no-rebase\` and \`${typedGit(git.directory)} push\``,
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
  const lines = git.lines(["for-each-ref", "--format=%(refname) %(objectname)", ...patterns]);
  const pairs = lines.map((line) => line.split(" "));
  return new Map(pairs.map(([ref = "", object = ""]) => [ref, object]));
}
