import { requireSelfContained } from "../../disk/databases.js";
import { expand, home, tilde } from "../../disk/home.js";
import { isDefaultMode } from "../../disk/new-modes.js";
import { confine, stat } from "../../disk/read.js";
import type { RepoEditor } from "../../layouts/layout.js";
import { readDirectories } from "../../ledger/entries.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import type { DirectoryRecord } from "../../model/finding.js";
import { isWorthRecording } from "../../model/mode.js";
import { isWithin, nameOf, type Path, parentOf } from "../../model/paths.js";
import { type Change, directoryRecord, planOf, type Result, type Skip } from "../../model/plan.js";
import { operate } from "../operate/operate.js";
import { configChanges } from "../operate/source-edits.js";
import type { OpenRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { declaringLink } from "./home-links.js";
import { leakIn } from "./secret-guard.js";
import { type Deposit, sourceEdits, storing } from "./store.js";

/** Gathers one operation that brings files into repos, with the edits to their manifests. */
export class Intake {
  readonly steps: (Change | Skip)[] = [];
  readonly repos: OpenRepo[];
  readonly #editors = new Map<string, RepoEditor>();
  readonly #notes = new Set<string>();
  readonly #seenDirectories = new Set<Path>();
  /** A directory in a repo is as private as the one that it stands for. */
  readonly #sourceModes = new Map<Path, number>();
  readonly #directories: ReadonlyMap<Path, DirectoryRecord>;

  constructor(
    readonly session: Session,
    readonly wanted: Wanted,
    private readonly allowSecret: boolean,
  ) {
    this.repos = [...wanted.open];
    this.#directories = readDirectories(session.db);
  }

  open(name: string): OpenRepo {
    const found = this.repos.find(({ repo }) => repo.name === name);
    if (found) return found;
    const lost = this.wanted.lost.find(({ repo }) => repo.name === name);
    throw lost ? DotError.from(lost.problem) : new Error(`the repo ${name} was not read`);
  }

  async editor(name: string): Promise<RepoEditor> {
    const editor = this.#editors.get(name) ?? (await this.open(name).reading.edit());
    this.#editors.set(name, editor);
    return editor;
  }

  /** Said only if the operation goes through. */
  noteOnce(message: string): void {
    this.#notes.add(message);
  }

  /** The change that stores a file. Where it is refused, the manifest stays as it was. */
  async changeFor(deposit: Deposit): Promise<Change> {
    const { entry, content } = deposit;
    requireSelfContained(entry.target, content);
    if (content.kind !== "symlink" && entry.origin.type !== "link") return this.#storing(deposit);
    const editor = await this.editor(entry.repo);
    const declared = declaringLink(this.session, editor, deposit);
    if (declared && deposit.fresh) await this.#keepParentModes(entry);
    if (declared) return declared;
    if (entry.origin.type !== "link" || !editor.setLink?.(entry.target, null))
      return this.#storing(deposit);
    try {
      const stored = editor.entryFor(entry.target);
      const source = this.session.inspector.look(stored.source ?? entry.target);
      return await this.#storing({
        ...deposit,
        entry: stored,
        site: { ...deposit.site, source },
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

  /** Has the repo ask for a directory that holds no tracked file. */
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
    const before = this.#directories.get(path);
    const records = [directoryRecord(path, before, { made: before?.made ?? false, mode })];
    this.steps.push({ path, action: "track", effects: [], records });
    await this.#keepParentModes({ target: path, source: null, repo });
  }

  async #storing(deposit: Deposit): Promise<Change> {
    const { session, wanted } = this;
    const { source, repo } = deposit.entry;
    const owner = this.open(repo).repo;
    if (source && !owner.trusted) confine(parentOf(source) ?? source, owner.path);
    const edits = await sourceEdits(session, deposit);
    const leak = await leakIn(session, deposit, edits);
    if (leak && !this.allowSecret) throw leak;
    const mode = modeToRecord(deposit);
    const entry = { ...deposit.entry, mode: mode ?? deposit.entry.mode };
    const change = storing(session, wanted, { ...deposit, entry }, edits);
    if (mode !== undefined) (await this.editor(entry.repo)).setMode(entry.target, mode);
    if (leak) (await this.editor(entry.repo)).allowSecret?.(entry.target);
    if (deposit.fresh) await this.#keepParentModes(entry);
    return change;
  }

  /** Writes a directory's permissions into the manifest, and notes that disk and repo agree. */
  async directoryChange(
    path: Path,
    repo: string,
    mode: number,
    action: string | null,
  ): Promise<Change> {
    (await this.editor(repo)).setMode(path, mode);
    const before = this.#directories.get(path) ?? null;
    const after = { made: before?.made ?? false, mode };
    return {
      path,
      action,
      effects: [],
      records: [{ table: "directories", key: path, before, after }],
    };
  }

  async carryOut(atomic: boolean): Promise<Result> {
    const { changes, skipped } = planOf(this.steps);
    const isSilent = changes.every(({ action }) => action === null);
    // The manifest goes first, so that no source is ever read without the settings that explain it.
    const config = [...this.#editors.values()]
      .flatMap((editor) => configChanges(this.session, editor))
      .map((change) => (isSilent ? { ...change, action: "edit" } : change));
    const plan = { changes: [...config, ...changes], skipped, atomic };
    const result = await operate(this.session, plan, (path) => this.#sourceModes.get(path));
    for (const note of this.#notes) this.session.reporter.note(note);
    return result;
  }

  async #keepParentModes({
    target,
    source,
    repo,
  }: Pick<Entry, "target" | "source" | "repo">): Promise<void> {
    const root = expand(this.open(repo).repo.target);
    let twin = source ?? undefined;
    for (let path = parentOf(target); path !== undefined; path = parentOf(path)) {
      const isShared = isWithin(root, expand(path)) || isWithin(home, expand(path));
      if (isShared || this.#seenDirectories.has(path)) return;
      this.#seenDirectories.add(path);
      twin = twin && parentOf(twin);
      const mode = (stat(path)?.mode ?? 0o755) & 0o7777;
      if (!isWorthRecording(mode)) continue;
      if (twin && nameOf(twin) === nameOf(path)) this.#sourceModes.set(twin, mode | 0o700);
      if (this.wanted.directoryModes.has(path)) continue;
      this.steps.push(await this.directoryChange(path, repo, mode, null));
    }
  }
}

/**
 * An exact mode is kept up to date. Otherwise a mode is written down if other hosts would get a
 * wider one, or if a chmod chose it. What only this host's umask gives is no matter for the others.
 */
function modeToRecord({ entry, site, content, fresh }: Deposit): number | undefined {
  if (content.kind !== "file" || content.mode === entry.mode) return undefined;
  const { mode } = content;
  if (entry.mode !== undefined) return mode;
  const agreed = site.base?.mode ?? null;
  if (!fresh && mode === agreed) return undefined;
  const isChosen = agreed !== null && mode !== agreed && !isDefaultMode(mode);
  return isChosen || isWorthRecording(mode) ? mode : undefined;
}
