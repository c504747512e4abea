import type { RepoEditor, TrackOptions } from "../../layouts/layout.js";
import { DotError, problemOf } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { MAX_TRACKED_AT_ONCE } from "../../model/limits.js";
import { comparePaths, joinPath, type Path } from "../../model/paths.js";
import { type Result, skipFor } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { draftDefaultRepo, makeDefaultRepo } from "../repo/default-repo.js";
import { OwnFiles } from "../session/own-files.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { resolveTarget } from "../session/spelling.js";
import { Wanted } from "../session/wanted.js";
import { survey } from "../survey/survey.js";
import {
  emptyDirectories,
  examine,
  filesBelow,
  Neighbours,
  requireDeployed,
  warnOfCase,
} from "./choice.js";
import { givingWay } from "./convert.js";
import { trackStep } from "./file.js";
import { Intake } from "./intake.js";
import { linkingWhole } from "./link.js";

/** A path as typed, with the options that are its alone. */
export interface TrackItem extends Pick<TrackOptions, "targets" | "ignore" | "method"> {
  readonly path: string;
  /** It comes from a list, so refusing it does not stop the others. */
  readonly listed?: boolean | undefined;
}

export interface TrackFlags
  extends Pick<TrackOptions, "method" | "linkDirectory" | "template" | "encrypt" | "profile"> {
  readonly repo?: string | undefined;
  readonly force?: boolean | undefined;
  readonly allowSecret?: boolean | undefined;
}

/** Copies files into a repo and records them: all of them, or none. */
export async function track(
  session: Session,
  items: readonly TrackItem[],
  flags: TrackFlags,
): Promise<Result> {
  // With no repo there is nothing to race for, and input that is refused makes no ledger.
  const first = session.repos.length === 0 ? await Tracking.of(session, items, flags) : undefined;
  return session.exclusive(async () => {
    const tracking =
      first && session.repos.length === 0 ? first : await Tracking.of(session, items, flags);
    if (tracking.newRepo) await makeDefaultRepo(session, tracking.newRepo);
    return tracking.intake.carryOut(true);
  });
}

class Tracking {
  /** The default repo, if it has to be made. */
  newRepo: Repo | undefined;
  readonly #neighbours: Neighbours;
  readonly #taken = new Set<Path>();
  #own: OwnFiles;

  static async of(
    session: Session,
    items: readonly TrackItem[],
    flags: TrackFlags,
  ): Promise<Tracking> {
    const wanted = await Wanted.read(session);
    const paths = items.map((item) => ({ item, path: resolveTarget(session, wanted, item.path) }));
    const asked = { wanted, paths: paths.map(({ path }) => path), orphans: false, lenient: true };
    const { findings } = await survey(session, asked);
    const tracking = new Tracking(
      new Intake(session, wanted, flags.allowSecret ?? false),
      new Map(findings.map((finding) => [finding.path, finding])),
      flags,
    );
    for (const { item, path } of paths.sort((a, b) => comparePaths(a.path, b.path))) {
      const mustSucceed = !item.listed || Boolean(flags.linkDirectory);
      await tracking.#attempt(path, mustSucceed, () => tracking.#takeItem(path, item));
    }
    warnOfCase(session, wanted, tracking.#taken);
    return tracking;
  }

  private constructor(
    readonly intake: Intake,
    private readonly findings: ReadonlyMap<Path, Finding>,
    private readonly flags: TrackFlags,
  ) {
    this.#neighbours = new Neighbours(intake.wanted, intake.repos);
    this.#own = intake.wanted.own;
  }

  async #takeItem(path: Path, item: TrackItem): Promise<void> {
    const { intake, flags } = this;
    const repo = await this.#repoFor(path);
    const directory = examine(intake.wanted, this.#own, path, item.path.endsWith("/"));
    if (flags.linkDirectory && !directory) {
      throw new DotError("usage", `${path} is not a directory`, "leave out --link-dir");
    }
    const recipient = flags.encrypt
      ? await (await import("../../content/age.js")).ownRecipient()
      : undefined;
    const { targets, ignore, method = flags.method } = item;
    const options = { ...flags, targets, ignore, method, directory, recipient };
    const editor = await intake.editor(repo);
    const former = this.findings.get(path);
    if (directory && former?.entry && !former.members)
      intake.steps.push(givingWay(intake, editor, former, flags.force ?? false));
    editor.track(path, options);
    if (editor.ignores?.(path, directory) && !intake.wanted.entries.has(path)) {
      const hint = "remove the pattern that matches it; `dot edit` opens the manifest";
      throw new DotError("ignored", `${path}: the repo ${repo} ignores it`, hint);
    }
    await (directory
      ? this.#takeDirectory(path, repo, options)
      : this.#takeFile(path, editor, options));
  }

  async #takeDirectory(root: Path, repo: string, options: TrackOptions): Promise<void> {
    const { intake, flags } = this;
    const { wanted, session, steps } = intake;
    const editor = await intake.editor(repo);
    const tree = filesBelow(root, this.#own, (path, isDirectory) =>
      editor.ignores ? editor.ignores(path, isDirectory) : wanted.ignores(path, isDirectory),
    );
    // A link through which other targets are reached stays what it is.
    const files = tree.files
      .map((file) => joinPath(root, file))
      .map((path) => (wanted.entries.has(path) ? path : (wanted.otherSpellingOf(path) ?? path)))
      .filter((path) => !wanted.directories.has(path));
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

    const linked = editor.linkedDirectoryOf?.(root);
    const isNewLink = linked?.target === root && wanted.entries.get(root)?.source !== linked.source;
    for (const [done, path] of files.entries()) {
      const owner = flags.repo === undefined ? (wanted.entries.get(path)?.repo ?? repo) : repo;
      await this.#attempt(path, isNewLink, async () => {
        const own = await intake.editor(owner);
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
      session.reporter.progress("reading", done + 1, files.length);
    }
    for (const path of linked ? [] : emptyDirectories(root, tree)) {
      await intake.keepDirectory(path, repo);
    }
    const link =
      isNewLink && linkingWhole(intake, linked, new Set(files), this.findings.get(root)?.base);
    if (link) steps.push(link);
  }

  async #takeFile(path: Path, editor: RepoEditor, options: TrackOptions): Promise<void> {
    if (this.#taken.has(path)) return;
    this.#taken.add(path);
    const request = { ...options, force: this.flags.force };
    const step = await trackStep(
      this.intake,
      editor.entryFor(path),
      this.findings.get(path),
      request,
    );
    if (step) this.intake.steps.push(step);
  }

  /** A managed file cannot be passed over once its settings change: its source would be misread. */
  async #attempt(path: Path, mustSucceed: boolean, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      const { template, encrypt } = this.flags;
      const isConverted = (template || encrypt) && this.intake.wanted.entries.has(path);
      const problem = problemOf(error, path);
      if (problem.code === "internal") throw error;
      if (mustSucceed || isConverted) throw DotError.from(problem);
      this.intake.steps.push(skipFor(path, problem));
    }
  }

  async #repoFor(path: Path): Promise<string> {
    const { session, wanted, repos } = this.intake;
    if (this.flags.repo !== undefined) return findRepo(session, this.flags.repo).name;
    const doubt = wanted.entries.has(path) ? undefined : wanted.doubtAbout(path);
    // Tracking is how a host's profile comes to be.
    if (doubt && doubt.code !== "no-such-profile") throw DotError.from(doubt);
    const name = this.#neighbours.repoFor(path);
    if (name !== undefined) return name;
    const made = await draftDefaultRepo(session);
    repos.push(made);
    this.newRepo = made.repo;
    this.#own = new OwnFiles([...session.repos, made.repo]);
    return made.repo.name;
  }
}
