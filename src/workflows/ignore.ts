import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { RepoEditors } from "../engine/plan/repo-editors.js";
import { resolveTarget } from "../engine/resolve-path.js";
import { readStatus } from "../engine/status/read-status.js";
import { findRepo, selectedRepoName } from "../engine/wanted/open-repos.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { cannotHold } from "../layouts/errors.js";
import type { IgnoreRule, RepoEditor } from "../layouts/repo-editor.js";
import { DotError } from "../model/errors.js";
import type { Finding } from "../model/finding.js";
import { isWithin, type Path, relativePath } from "../model/paths.js";
import type { Change, Result } from "../model/plan.js";
import type { Repo } from "../model/repo.js";
import { expand, home, toPath } from "../system/home.js";
import { isDirectory, lstat } from "../system/read.js";
import { RepoPicker } from "./track/repo-picker.js";
import { managedIn, planUntrack } from "./untrack.js";

export interface IgnoreOptions {
  /** The paths as the user typed them. */
  readonly paths: readonly string[];
  readonly patterns: readonly string[];
  /** Take the rules out again. */
  readonly remove?: boolean | undefined;
  readonly repo?: string | undefined;
}

/** Writes ignore rules. A managed file that one of them matches is untracked, and stays in place. */
export function ignore(context: Context, options: IgnoreOptions): Promise<Result> {
  if (context.repos.length === 0) {
    throw new DotError(
      "no-repo",
      "there is no repo to keep the rule",
      "`dot track <file>` starts one",
    );
  }
  return context.exclusive(async () => {
    const wanted = await Wanted.readAll(context);
    const ignoring = new Ignoring(context, wanted, options);
    for (const typed of options.paths)
      await ignoring.takePath(resolveTarget(context, wanted, typed));
    for (const typed of options.patterns) await ignoring.takePattern(typed);
    return executePlan(context, { changes: ignoring.changes(), skipped: [], atomic: true });
  });
}

export interface ListedRule {
  readonly repo: string;
  readonly directory: Path;
  /** In the syntax of the repo's layout. */
  readonly rule: string;
}

export async function listRules(context: Context, name: string | undefined): Promise<ListedRule[]> {
  const only = selectedRepoName(context, name);
  const { open } = await Wanted.readAll(context);
  return open
    .filter(({ repo }) => only === undefined || repo.name === only)
    .flatMap(({ repo, contents }) =>
      (contents.ignoreRules?.() ?? []).map((it) => ({ repo: repo.name, ...it })),
    );
}

class Ignoring {
  readonly #editors: RepoEditors;
  readonly #written: Change[] = [];
  readonly #leaving = new Map<Path, Finding>();

  constructor(
    private readonly context: Context,
    private readonly wanted: Wanted,
    private readonly options: IgnoreOptions,
  ) {
    this.#editors = new RepoEditors(wanted);
  }

  changes(): Change[] {
    const changes = planUntrack(
      this.context,
      this.wanted,
      [...this.#leaving.values()],
      this.#editors,
    );
    return changes.length > 0 ? [...this.#written, ...changes] : [];
  }

  async takePath(path: Path): Promise<void> {
    const { wanted, options } = this;
    if (isWithin(home(), expand(path))) {
      throw new DotError("usage", `${path} holds all of home`, "name a file or a directory in it");
    }
    if (/[*?]/.test(path) && !lstat(path)) {
      this.context.reporter.warn(
        `there is no ${path}, and a path is taken literally; each pattern needs its own --pattern`,
      );
    }
    const directory = isDirectory(path);
    const ignoring = wanted.open.filter(({ contents }) => contents.ignores(path, directory));
    if (options.remove) {
      for (const { repo } of ignoring) await this.#takeBack(repo, path, directory);
      return;
    }
    const managed = await this.#managedAt([path]);
    if (managed.length === 0 && ignoring.length > 0) return;
    const owners = managed.flatMap(({ repo }) => (repo && wanted.repo(repo)) || []);
    for (const repo of owners.length > 0 ? new Set(owners) : [this.#repoFor(path)]) {
      if (owners.length > 0) (await this.#editors.open(repo.name)).untrack(path, { keep: false });
      await this.#write(repo, { type: "path", path });
    }
    for (const finding of managed) this.#leaving.set(finding.path, finding);
    this.#written.push(listed(path, "ignore"));
  }

  async takePattern(typed: string): Promise<void> {
    const [, not = "", glob = ""] = /^(!?)(.*)$/s.exec(typed) ?? [];
    if (glob.trim() === "" || /[\r\n]/.test(glob)) {
      throw new DotError(
        "bad-pattern",
        "a pattern must be one line, and not empty",
        "write one such as '*.log'",
      );
    }
    const whole = /^~?\//.test(glob) ? toPath(glob) : undefined;
    const repo = this.#repoFor(whole);
    const isBelow = whole !== undefined && isWithin(whole, repo.target);
    const anchored =
      isBelow && `/${relativePath(whole, repo.target)}${glob.endsWith("/") ? "/" : ""}`;
    const editor = await this.#write(repo, { type: "pattern", pattern: not + (anchored || glob) });
    this.#written.push(
      listed(repo.target, `${this.options.remove ? "unignore" : "ignore"} ${typed}`),
    );
    if (this.options.remove) return;

    const { contents } = this.#editors.repo(repo.name);
    const matched = contents.entries.flatMap(({ target, origin }) => {
      const directory = origin.type === "directory";
      return editor.ignores?.(target, directory) && !contents.ignores(target, directory)
        ? target
        : [];
    });
    for (const finding of matched.length > 0 ? await this.#managedAt(matched, repo) : []) {
      editor.untrack(finding.path, { keep: false });
      this.#leaving.set(finding.path, finding);
    }
  }

  async #takeBack(repo: Repo, path: Path, directory: boolean): Promise<void> {
    const editor = await this.#write(repo, { type: "path", path });
    if (editor.ignores?.(path, directory)) {
      throw new DotError(
        "ignored",
        `${path}: the repo ${repo.name} ignores it by a pattern, or with a directory above it`,
        "`dot ignore --list` shows the rules; name that directory, or take the pattern out with `--remove --pattern`",
      );
    }
    this.#written.push(listed(path, "unignore"));
  }

  async #write(repo: Repo, rule: IgnoreRule): Promise<RepoEditor> {
    const editor = await this.#editors.open(repo.name);
    if (!editor.setIgnored) throw cannotHold(repo, "an ignore rule");
    editor.setIgnored(rule, !this.options.remove);
    return editor;
  }

  async #managedAt(paths: readonly Path[], repo?: Repo): Promise<Finding[]> {
    const { context, wanted, options } = this;
    const selection = { paths, repo: repo?.name ?? options.repo };
    return managedIn(
      await readStatus(context, { ...selection, wanted, orphans: false, lenient: true }),
    );
  }

  /** The repo that was named, else the one with the path's nearest neighbours, else the first. */
  #repoFor(path: Path | undefined): Repo {
    const { context, wanted, options } = this;
    const nearest = path && new RepoPicker(wanted, wanted.open).repoFor(path);
    return findRepo(context, options.repo ?? nearest ?? context.repos[0]?.name);
  }
}

/** A change that only names a rule in the result. The edit of the manifest is not listed. */
function listed(path: Path, action: string): Change {
  return { path, action, effects: [], records: [] };
}
