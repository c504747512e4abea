import { noteRepos } from "../git/known-repos.js";
import { ledgerProblem } from "../ledger/errors.js";
import { hasOpenOperation, lastOperationId } from "../ledger/journal.js";
import {
  closeLedger,
  isInMemory,
  type Ledger,
  ledgerExists,
  ledgerInode,
  openLedger,
  openLedgerInMemory,
  openLedgerUnchanged,
  transaction,
} from "../ledger/ledger.js";
import { lockOperations, type Release, tryLockOperations } from "../ledger/lock.js";
import { isScrubPending, scrub } from "../ledger/scrub.js";
import { readRepos, readSettings, writeSetting } from "../ledger/settings.js";
import { readStatEntry } from "../ledger/stat-cache.js";
import { DotError, errorCode, toProblem } from "../model/errors.js";
import { isWithin } from "../model/paths.js";
import type { Host, Repo } from "../model/repo.js";
import { loadHasher } from "../system/hash.js";
import { Inspector } from "../system/inspector.js";
import { hostname, PLATFORM } from "../system/os.js";
import { places } from "../system/places.js";
import { env } from "../system/process-context.js";
import { readInode } from "../system/read.js";
import { LedgerSecretCache } from "./secrets/secret-cache.js";

/**
 * Takes a workflow's warnings, notes and progress. A workflow returns its result, and never prints
 * it.
 */
export interface Reporter {
  warn(message: string): void;
  /** Reports something that is worth knowing but is no problem. */
  note(message: string): void;
  progress(label: string, done: number, total: number): void;
}

export interface ContextOptions {
  /** The command's name and the whole line, for the log. */
  readonly command: string;
  readonly commandLine: string;
  readonly dryRun: boolean;
  /** Read the repos as this profile. Unless it is the stored one, nothing is recorded. */
  readonly profile?: string | undefined;
  readonly reporter: Reporter;
}

/**
 * What one command works with: the ledger, this host and its repos. No ledger file is created until
 * something is written.
 */
export class Context {
  readonly command: string;
  readonly commandLine: string;
  readonly reporter: Reporter;
  readonly inspector: Inspector;
  readonly secretCache: LedgerSecretCache = new LedgerSecretCache(
    () => this.ledger,
    (work) => this.dryRun || this.write(work),
  );
  /** Nothing may change: not the disk, a repo or the ledger. */
  dryRun: boolean;
  /** The profile being previewed. */
  readonly preview: string | undefined;
  #ledger: Ledger;
  #inode: number | undefined = ledgerInode();
  #host: Host | undefined;
  #overriddenRepos: readonly Repo[] | undefined;
  #release: Release | undefined;
  #interruption: unknown;

  static async open(options: ContextOptions): Promise<Context> {
    // The hasher is compiled on another thread while the ledger opens.
    const hasher = loadHasher();
    const context = new Context(options);
    noteRepos(() => context.repos);
    await hasher;
    await context.#ensureHost();
    const isUnsettled = hasOpenOperation(context.ledger) || isScrubPending();
    if (isUnsettled && !context.dryRun) await context.#recoverIfIdle();
    return context;
  }

  private constructor({ command, commandLine, reporter, dryRun, profile }: ContextOptions) {
    this.command = command;
    this.commandLine = commandLine;
    this.reporter = reporter;
    if (!ledgerExists()) this.#ledger = openLedgerInMemory();
    else this.#ledger = dryRun ? openLedgerUnchanged() : openLedger();
    this.inspector = new Inspector(
      (path) => readStatEntry(this.ledger, path),
      (real) => this.repos.some(({ path }) => isWithin(real, path)),
    );
    const isStored = (): boolean =>
      this.host.profile === profile && this.repos.every((repo) => repo.profile === null);
    this.preview = profile === undefined || isStored() ? undefined : profile;
    this.dryRun = dryRun || this.preview !== undefined;
  }

  get ledger(): Ledger {
    return this.#ledger;
  }

  get host(): Host {
    if (!this.#host) {
      const {
        hostId = "",
        hostName = machineName(),
        profile = hostName,
      } = readSettings(this.ledger);
      this.#host = { id: hostId, name: hostName, os: PLATFORM, profile };
    }
    return this.#host;
  }

  /** The repos in layering order: a later one wins a path. */
  get repos(): readonly Repo[] {
    return this.#overriddenRepos ?? readRepos(this.ledger);
  }

  /** Pretends that these are the registered repos, so that a dry run can go on past adding one. */
  overrideRepos(repos: readonly Repo[] | undefined): void {
    this.#overriddenRepos = repos;
  }

  /**
   * Runs `work` in one durable transaction. Call it only inside `exclusive`, or if the ledger has
   * repos.
   */
  write<T>(work: (ledger: Ledger) => T): T {
    if (this.dryRun) throw new Error("a dry run tried to write to the ledger");
    this.throwIfInterrupted();
    this.#host = undefined;
    return transaction(this.ledger, work);
  }

  /**
   * Runs `work` while no other dot changes files, making the ledger first if there is none.
   * Never wait inside for an editor, a prompt, an action or the network.
   */
  async exclusive<T>(work: () => Promise<T>): Promise<T> {
    if (this.dryRun || this.#release) return work();
    return this.#withLock(lockOperations(), work);
  }

  /**
   * Runs a step that waits for the user and cannot be foreseen, such as asking for a passphrase. The
   * lock is let go meanwhile. If the user cancels, or another dot changes files in that time, the
   * command is interrupted.
   */
  async waitForUser<T>(step: () => Promise<T>): Promise<T> {
    this.throwIfInterrupted();
    try {
      // Another dot would take an open operation without a lock for a crashed one.
      const mayRelease = this.#release && !hasOpenOperation(this.ledger);
      return await (mayRelease ? this.#withoutLock(step) : step());
    } catch (error) {
      if (errorCode(error) === "cancelled") this.#interruption = error;
      throw error;
    }
  }

  /** An error in one file stops no other, so an interruption has to be thrown again. */
  throwIfInterrupted(): void {
    if (this.#interruption) throw this.#interruption;
  }

  close(): void {
    closeLedger(this.ledger);
  }

  async #withLock<T>(release: Release, work: () => Promise<T>): Promise<T> {
    this.#release = release;
    try {
      // If the ledger file was deleted or replaced, open it again: backups written to the old one
      // would be lost.
      if (isInMemory(this.ledger) || this.#inode !== ledgerInode()) await this.#reopen();
      if (hasOpenOperation(this.ledger)) await (await import("./execute/recover.js")).recover(this);
      if (isScrubPending()) scrub(this.ledger);
      return await work();
    } finally {
      this.#unlock();
    }
  }

  async #withoutLock<T>(step: () => Promise<T>): Promise<T> {
    const mark = lastOperationId(this.ledger);
    this.#unlock();
    try {
      return await step();
    } finally {
      // The interruption is set first, so that it also holds if the lock cannot be had again.
      const message = "another dot changed files while this one waited for you";
      this.#interruption = new DotError("changed", message, "run the command again");
      this.#release = lockOperations();
      const isSame = this.#inode === ledgerInode() && mark === lastOperationId(this.ledger);
      if (isSame) this.#interruption = undefined;
    }
  }

  #unlock(): void {
    const release = this.#release;
    this.#release = undefined;
    release?.();
  }

  async #reopen(): Promise<void> {
    if (!isInMemory(this.ledger)) this.close();
    this.#ledger = openLedger();
    this.#inode = ledgerInode();
    await this.#ensureHost();
  }

  /**
   * If an operation is open but nobody holds the lock, its process has died, and it needs recovery.
   */
  async #recoverIfIdle(): Promise<void> {
    const release = tryLockOperations();
    try {
      if (release) await this.#withLock(release, async () => {});
    } catch (error) {
      // Read-only commands must work on a full disk too. A command that changes files retries this,
      // and fails then.
      const { code, message } = ledgerProblem(error) ?? toProblem(error);
      if (code === "ledger-damaged" || code === "internal") throw error;
      this.reporter.warn(`an interrupted command cannot be settled yet: ${message}`);
    }
  }

  /**
   * Makes sure that the ledger has a host: the former one if the ledger was lost, else a new one.
   */
  async #ensureHost(): Promise<void> {
    this.#host = undefined;
    if (this.host.id !== "" || (this.dryRun && !isInMemory(this.ledger))) return;
    const { restoreHostBackup, writeHostBackup } = await import("../ledger/host-backup.js");
    const { name } = this.host;
    const isReal = !isInMemory(this.ledger);
    const wasLost = transaction(this.ledger, (): boolean => {
      if (readSettings(this.ledger).hostId) return false;
      if (restoreHostBackup(this.ledger)) return true;
      writeSetting(this.ledger, "hostId", crypto.randomUUID());
      writeSetting(this.ledger, "hostName", name);
      writeSetting(this.ledger, "profile", name);
      if (!isReal) return false;
      writeSetting(this.ledger, "ledgerInode", readInode(places().state));
      writeHostBackup(this.ledger);
      return false;
    });
    this.#host = undefined;
    if (!wasLost || this.dryRun) return;
    // On first use, another dot may have created the ledger and the host backup since this one
    // checked.
    if (isReal || !ledgerExists())
      this.reporter.warn("the ledger is gone; starting a new one for the same host and repos");
    if (!isReal) await this.exclusive(async () => {});
  }
}

/** The name that a new host takes. */
export function machineName(): string {
  return env().DOT_HOST || hostname().split(".")[0] || "localhost";
}
