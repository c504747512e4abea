import type { RepoEditor } from "../../../layouts/repo-editor.js";
import { readDirectories } from "../../../ledger/bases.js";
import type { Entry } from "../../../model/entry.js";
import type { DirectoryRecord } from "../../../model/finding.js";
import { formatMode, isWorthRecording } from "../../../model/mode.js";
import { isWithin, nameOf, type Path, parentOf } from "../../../model/paths.js";
import {
  buildPlan,
  type Change,
  directoryRecord,
  type LedgerRecord,
  type Result,
  type Skip,
} from "../../../model/plan.js";
import { sourceRoot } from "../../../model/repo.js";
import { modeOf } from "../../../model/snapshot.js";
import { isDefaultMode } from "../../../system/default-modes.js";
import { expand, home, tilde } from "../../../system/home.js";
import { requireInsideRepo, stat } from "../../../system/read.js";
import { requireSelfContained } from "../../../system/sqlite-files.js";
import type { Context } from "../../context.js";
import { executePlan } from "../../execute/execute-plan.js";
import type { OpenRepo } from "../../wanted/open-repos.js";
import type { Wanted } from "../../wanted/wanted.js";
import { planEmptySourceDirectories } from "../empty-directories.js";
import { RepoEditors } from "../repo-editors.js";
import { checkForSecrets } from "./check-secrets.js";
import { planDeclaredLink } from "./home-links.js";
import { asNamed, withNewName, withRenaming } from "./renamed-source.js";
import { type FileToStore, planStore, sourceEdits } from "./store.js";

/** Builds one plan that brings files into repos, with the edits to their manifests. */
export class TrackPlanBuilder {
  readonly steps: (Change | Skip)[] = [];
  readonly repos: OpenRepo[];
  readonly #editors: RepoEditors;
  readonly #notes = new Set<string>();
  readonly #seenDirectories = new Set<Path>();
  /** A directory in a repo gets the permissions of the target directory that it stands for. */
  readonly #sourceModes = new Map<Path, number>();
  readonly #directories: ReadonlyMap<Path, DirectoryRecord>;

  constructor(
    readonly context: Context,
    readonly wanted: Wanted,
    private readonly allowSecret: boolean,
  ) {
    this.repos = [...wanted.open];
    this.#editors = new RepoEditors({ open: this.repos, lost: wanted.lost });
    this.#directories = readDirectories(context.ledger);
  }

  open(name: string): OpenRepo {
    return this.#editors.repo(name);
  }

  editor(name: string): Promise<RepoEditor> {
    return this.#editors.open(name);
  }

  /** Adds a note, which is printed only if the operation succeeds. */
  noteOnce(message: string): void {
    this.#notes.add(message);
  }

  /** The change that stores a file. If the file is refused, the manifest stays as it was. */
  async planFile(toStore: FileToStore): Promise<Change> {
    const { entry, content } = toStore;
    requireSelfContained(entry.target, content);
    const mayBeDeclared = content.kind === "symlink" || entry.origin.type === "link";
    if (!mayBeDeclared || entry.origin.type === "download") return this.#planSource(toStore);
    const editor = await this.editor(entry.repo);
    const declared = planDeclaredLink(this.context.inspector, editor, toStore);
    if (declared && toStore.fresh) await this.#keepParentModes(entry);
    if (declared) return declared;
    if (entry.origin.type !== "link" || !editor.setLink?.(entry.target, null))
      return this.#planSource(toStore);
    try {
      const stored = editor.entryFor(entry.target);
      const source = this.context.inspector.snapshot(stored.source ?? entry.target);
      return await this.#planSource({
        ...toStore,
        entry: stored,
        current: { ...toStore.current, source },
        fresh: true,
      });
    } catch (error) {
      editor.setLink(
        entry.target,
        entry.origin.to.startsWith("/") ? tilde(entry.origin.to) : entry.origin.to,
      );
      throw error;
    }
  }

  /** Makes the repo require a directory that holds no tracked file. */
  async keepDirectory(path: Path, repo: string): Promise<void> {
    const editor = await this.editor(repo);
    if (this.wanted.requiredDirectories.has(path)) return;
    if (!editor.addDirectory) {
      const reason = `it is empty, and the layout of ${repo} holds only files`;
      this.steps.push({ path, reason, hint: "track it again once it holds a file" });
      return;
    }
    const mode = (stat(path)?.mode ?? 0o755) & 0o7777;
    const exact = isWorthRecording(mode) ? mode : undefined;
    editor.addDirectory(path, exact);
    this.steps.push({
      path,
      action: "track",
      effects: [],
      records: [this.#modeRecord(path, mode)],
    });
    await this.#keepParentModes({ target: path, source: null, repo });
  }

  async #planSource(given: FileToStore): Promise<Change> {
    const { context, wanted } = this;
    const { repo } = given.entry;
    const { repo: owner, layout } = this.open(repo);
    const toStore = layout.naming
      ? await asNamed(context.ledger, await this.editor(repo), given)
      : given;
    const { source, target } = toStore.entry;
    if (source && !owner.trusted) requireInsideRepo(parentOf(source) ?? source, sourceRoot(owner));
    const edits = await sourceEdits(context.ledger, toStore);
    const secretError = await checkForSecrets(context, toStore, edits, layout);
    if (secretError && !this.allowSecret) throw secretError;
    const mode = modeToRecord(toStore);
    const entry = { ...toStore.entry, mode: mode ?? toStore.entry.mode };
    const change = planStore(
      context,
      wanted,
      { ...toStore, entry },
      withNewName(edits, given.entry.source, source),
    );
    const [had, gets] = [modeOf(given.content), modeOf(toStore.content)];
    if (had !== null && gets !== null && had !== gets) {
      this.noteOnce(
        `${target} now has the mode ${formatMode(gets)}: a ${owner.layout} repo cannot hold ${formatMode(had)}`,
      );
    }
    if (mode !== undefined) (await this.editor(entry.repo)).setMode(entry.target, mode);
    if (secretError) (await this.editor(entry.repo)).allowSecret?.(entry.target);
    if (toStore.fresh) await this.#keepParentModes(entry);
    return withRenaming(change, given, source);
  }

  /** Writes a directory's permissions into the manifest, and notes that disk and repo agree. */
  async planDirectoryMode(
    path: Path,
    repo: string,
    mode: number,
    action: string | null,
  ): Promise<Change> {
    (await this.editor(repo)).setMode(path, mode);
    return { path, action, effects: [], records: [this.#modeRecord(path, mode)] };
  }

  async execute(atomic: boolean): Promise<Result> {
    const { changes, skipped } = buildPlan(this.steps);
    const isSilent = changes.every(({ action }) => action === null);
    // The manifest goes first, so that no source is ever read without the settings that explain it.
    const config = this.#editors
      .changes(this.context, changes)
      .map((change) => (isSilent ? { ...change, action: "edit" } : change));
    const all = [...config, ...changes];
    const emptied = planEmptySourceDirectories(this.context.inspector, this.context.repos, all);
    // The settings and the files that they describe must not part, so they change together or not at all.
    const plan = { changes: [...all, ...emptied], skipped, atomic: atomic || config.length > 0 };
    const result = await executePlan(this.context, plan, (path) => this.#sourceModes.get(path));
    for (const note of this.#notes) this.context.reporter.note(note);
    return result;
  }

  #modeRecord(directory: Path, mode: number): LedgerRecord {
    const before = this.#directories.get(directory);
    return directoryRecord(directory, before, { made: before?.made ?? false, mode });
  }

  async #keepParentModes({
    target,
    source,
    repo,
  }: Pick<Entry, "target" | "source" | "repo">): Promise<void> {
    const root = expand(this.open(repo).repo.target);
    let twin = source ?? undefined;
    for (let path = parentOf(target); path !== undefined; path = parentOf(path)) {
      const isShared = isWithin(root, expand(path)) || isWithin(home(), expand(path));
      if (isShared || this.#seenDirectories.has(path)) return;
      this.#seenDirectories.add(path);
      twin = twin && parentOf(twin);
      const mode = (stat(path)?.mode ?? 0o755) & 0o7777;
      if (!isWorthRecording(mode)) continue;
      // Some layouts keep a name without its dot.
      const isTwin = [nameOf(twin ?? ""), `.${nameOf(twin ?? "")}`].includes(nameOf(path));
      if (twin && isTwin) this.#sourceModes.set(twin, mode | 0o700);
      if (this.wanted.directoryModes.has(path)) continue;
      this.steps.push(await this.planDirectoryMode(path, repo, mode, null));
    }
  }
}

/**
 * The mode to write into the manifest. An exact mode is kept up to date. Otherwise a mode is
 * written if other hosts would get a wider one, or if a chmod chose it. A mode that only comes from
 * this host's umask is not written.
 */
function modeToRecord({ entry, current, content, fresh }: FileToStore): number | undefined {
  if (content.kind !== "file" || content.mode === entry.mode) return undefined;
  const { mode } = content;
  if (entry.mode !== undefined) return mode;
  const agreed = current.base?.mode ?? null;
  if (!fresh && mode === agreed) return undefined;
  const isChosen = agreed !== null && mode !== agreed && !isDefaultMode(mode);
  return isChosen || isWorthRecording(mode) ? mode : undefined;
}
