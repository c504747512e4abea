import type { Context } from "../../engine/context.js";
import { OwnFiles } from "../../engine/own-files.js";
import { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import { resolveTarget } from "../../engine/resolve-path.js";
import { readStatus } from "../../engine/status/read-status.js";
import { findRepo } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import type { RepoEditor, TrackOptions } from "../../layouts/repo-editor.js";
import { readBasesAt } from "../../ledger/bases.js";
import type { GeneratedOrigin } from "../../model/entry.js";
import { DotError, toProblem } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { MAX_TRACKED_AT_ONCE } from "../../model/limits.js";
import { comparePaths, joinPath, type Path } from "../../model/paths.js";
import { isSkip, type Result, skipFor } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { isDirectory } from "../../system/read.js";
import { draftDefaultRepo, makeDefaultRepo } from "../repo/default-repo.js";
import { checkTrackable, requireDeployed, warnOfCase } from "./checks.js";
import { planReplaceByDirectory } from "./convert.js";
import { withIncludes } from "./includes.js";
import type { TrackItem } from "./item.js";
import { planDirectoryLink } from "./link-directory.js";
import { askedPart, type PartFlags, partForApp } from "./part-options.js";
import { planTrack } from "./plan.js";
import { recipientToAdd } from "./recipient.js";
import { RepoPicker } from "./repo-picker.js";
import { emptyDirectories, patternsForState, treeToTrack } from "./tree.js";

export interface TrackFlags
  extends Pick<
      TrackOptions,
      "method" | "linkDirectory" | "template" | "encrypt" | "exact" | "profile"
    >,
    PartFlags {
  readonly repo?: string | undefined;
  readonly force?: boolean | undefined;
  readonly allowSecret?: boolean | undefined;
  /** Take the caches and state of known programs too. */
  readonly everything?: boolean | undefined;
}

/** Copies files into a repo and records them: all of them, or none. */
export async function track(
  context: Context,
  items: readonly TrackItem[],
  flags: TrackFlags,
): Promise<Result> {
  // With no repo, the plan needs no lock, and input that is refused then creates no ledger.
  const first = context.repos.length === 0 ? await Tracking.of(context, items, flags) : undefined;
  return context.exclusive(async () => {
    const tracking =
      first && context.repos.length === 0 ? first : await Tracking.of(context, items, flags);
    if (tracking.newRepo) await makeDefaultRepo(context, tracking.newRepo);
    const result = await tracking.builder.execute(true);
    for (const origin of context.dryRun ? [] : tracking.templates) {
      for (const warning of origin.warnings?.() ?? []) context.reporter.warn(warning);
    }
    return result;
  });
}

class Tracking {
  /** The default repo, if it has to be made. */
  newRepo: Repo | undefined;
  readonly templates: GeneratedOrigin[] = [];
  readonly #repoPicker: RepoPicker;
  readonly #taken = new Set<Path>();
  #own: OwnFiles;

  static async of(
    context: Context,
    items: readonly TrackItem[],
    flags: TrackFlags,
  ): Promise<Tracking> {
    const wanted = await Wanted.read(context);
    const builder = new TrackPlanBuilder(context, wanted, flags.allowSecret ?? false);
    const named = items.map((item) => ({ item, path: resolveTarget(context, wanted, item.path) }));
    const paths = await withIncludes(named, wanted, (message) => builder.noteOnce(message));
    const asked = { wanted, paths: paths.map(({ path }) => path), orphans: false, lenient: true };
    const { findings } = await readStatus(context, asked);
    const tracking = new Tracking(
      builder,
      new Map(findings.map((finding) => [finding.path, finding])),
      flags,
    );
    for (const { item, path } of paths.sort((a, b) => comparePaths(a.path, b.path))) {
      const mustSucceed = !item.listed || Boolean(flags.linkDirectory);
      await tracking.#attempt(path, mustSucceed, () => tracking.#takeItem(path, item));
    }
    warnOfCase(context.reporter, wanted, tracking.#taken);
    return tracking;
  }

  private constructor(
    readonly builder: TrackPlanBuilder,
    private readonly findings: ReadonlyMap<Path, Finding>,
    private readonly flags: TrackFlags,
  ) {
    this.#repoPicker = new RepoPicker(builder.wanted, builder.repos);
    this.#own = builder.wanted.own;
  }

  async #takeItem(path: Path, item: TrackItem): Promise<void> {
    const { builder, flags } = this;
    const repo = await this.#repoFor(path);
    const directory = checkTrackable(builder.wanted, this.#own, path, item.path.endsWith("/"));
    if (flags.linkDirectory && !directory) {
      throw new DotError("usage", `${path} is not a directory`, "leave out --link-dir");
    }
    const { targets, method = flags.method } = item;
    const leavesOutState = directory && !flags.everything;
    const ignore = leavesOutState
      ? (item.ignore ?? patternsForState(path, builder.wanted))
      : undefined;
    const editor = await builder.editor(repo);
    const recipient = flags.encrypt ? await recipientToAdd(editor) : undefined;
    const isLinked = (): boolean => (method ?? editor.entryFor(path).method) !== "copy";
    const part =
      askedPart(builder, repo, path, flags) ??
      (await partForApp(builder, repo, path, item, isLinked));
    const options = { ...flags, ...part, targets, ignore, method, directory, recipient };
    const former = this.findings.get(path);
    if (directory && former?.entry && !former.members)
      builder.steps.push(planReplaceByDirectory(builder, editor, former, flags.force ?? false));
    editor.track(path, options);
    if (editor.ignores?.(path, directory) && !builder.wanted.entries.has(path)) {
      const hint = `\`dot ignore --remove ${shellPath(path)}\` takes the rule out`;
      throw new DotError("ignored", `${path}: the repo ${repo} ignores it`, hint);
    }
    await (directory
      ? this.#takeDirectory(path, repo, options)
      : this.#takeFile(path, editor, options));
  }

  async #takeDirectory(root: Path, repo: string, options: TrackOptions): Promise<void> {
    const { builder, flags } = this;
    const { wanted, context, steps } = builder;
    const editor = await builder.editor(repo);
    const tree = treeToTrack(builder, this.#own, editor, root, options.ignore);
    // A link through which other targets are reached stays what it is.
    const files = tree.files
      .map((file) => joinPath(root, file))
      .map((path) => (wanted.entries.has(path) ? path : (wanted.findOtherSpelling(path) ?? path)))
      .filter((path) => !wanted.directories.has(path) && !wanted.isDownloaded(path));
    if (flags.encrypt) requireDeployed(wanted, root);
    const count = files.filter((path) => !wanted.entries.has(path)).length;
    if (count > MAX_TRACKED_AT_ONCE && !flags.force) {
      const message = `${root} holds ${count} files, more than the ${MAX_TRACKED_AT_ONCE} that are tracked unasked`;
      throw new DotError("too-many", message, "name a smaller part of it, or add --force");
    }
    for (const { relative, reason } of tree.skipped)
      steps.push({ path: joinPath(root, relative), reason, expected: true });
    for (const { relative, problem } of tree.unreadable) {
      if (relative === "") throw DotError.from(problem);
      steps.push(skipFor(joinPath(root, relative), problem));
    }

    const linked = editor.linkedDirectoryEntry?.(root);
    const isNewLink = linked?.target === root && wanted.entries.get(root)?.source !== linked.source;
    for (const [done, path] of files.entries()) {
      const owner = flags.repo === undefined ? (wanted.entries.get(path)?.repo ?? repo) : repo;
      await this.#attempt(path, isNewLink, async () => {
        const own = await builder.editor(owner);
        if (owner !== repo && isNewLink) {
          throw new DotError(
            "link-dir",
            `${path} comes from the repo ${owner}`,
            "leave out --link-dir",
          );
        }
        if (owner !== repo)
          own.track(path, { ...options, directory: false, targets: undefined, ignore: undefined });
        await this.#takeFile(path, own, options);
      });
      context.reporter.progress("reading", done + 1, files.length);
    }
    for (const path of linked ? [] : emptyDirectories(root, tree)) {
      await builder.keepDirectory(path, repo);
    }
    const link =
      isNewLink &&
      planDirectoryLink(builder, linked, new Set(files), this.findings.get(root)?.base);
    if (link) steps.push(link);
  }

  async #takeFile(path: Path, editor: RepoEditor, options: TrackOptions): Promise<void> {
    if (this.#taken.has(path)) return;
    this.#taken.add(path);
    const request = { ...options, force: this.flags.force, keys: this.flags.keys };
    const entry = editor.entryFor(path);
    const step = await planTrack(this.builder, entry, this.findings.get(path), request);
    if (step) this.builder.steps.push(step);
    if (step && !isSkip(step) && entry.origin.type === "generated")
      this.templates.push(entry.origin);
  }

  /** A managed file cannot be passed over once its settings change: its source would be misread. */
  async #attempt(path: Path, mustSucceed: boolean, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      const { template, encrypt } = this.flags;
      const isConverted = (template || encrypt) && this.builder.wanted.entries.has(path);
      const problem = toProblem(error, path);
      if (problem.code === "internal") throw error;
      if (mustSucceed || isConverted) throw DotError.from(problem);
      this.builder.steps.push(skipFor(path, problem));
    }
  }

  async #repoFor(path: Path): Promise<string> {
    const { context, wanted, repos } = this.builder;
    if (this.flags.repo !== undefined) return findRepo(context, this.flags.repo).name;
    // A directory may hold downloaded files, and a file with a base may be one.
    const ofSources = !isDirectory(path) && readBasesAt(context.ledger, [path]).size === 0;
    const unknown = wanted.entries.has(path)
      ? undefined
      : wanted.unknownReason(path, { ofSources });
    // An unknown profile is no error here, because tracking a file for it creates it.
    if (unknown && unknown.code !== "no-such-profile") throw DotError.from(unknown);
    const name = this.#repoPicker.repoFor(path);
    if (name !== undefined) return name;
    const made = await draftDefaultRepo(context);
    repos.push(made);
    this.newRepo = made.repo;
    this.#own = new OwnFiles([...context.repos, made.repo]);
    return made.repo.name;
  }
}
