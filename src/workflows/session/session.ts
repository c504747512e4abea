import { statSync } from "node:fs";
import { hostname } from "node:os";
import { loadHasher } from "../../disk/hash.js";
import { expand, places } from "../../disk/home.js";
import { Inspector } from "../../disk/inspector.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { openOperations } from "../../ledger/journal.js";
import { lockOperations, type Release, tryLockOperations } from "../../ledger/lock.js";
import {
  type Db,
  ledgerExists,
  ledgerInode,
  openLedger,
  openLedgerUnchanged,
} from "../../ledger/open.js";
import { isScrubOwed, scrub } from "../../ledger/scrub.js";
import { readRepos, readSettings, writeSetting } from "../../ledger/settings.js";
import { readStamp } from "../../ledger/stamps.js";
import { problemOf } from "../../model/errors.js";
import { isWithin } from "../../model/paths.js";
import type { Host, Repo } from "../../model/repo.js";

/** How a workflow speaks while it works. Results are returned, never printed. */
export interface Reporter {
  warn(message: string): void;
  /** Something worth knowing that is not a fault. */
  note(message: string): void;
  progress(label: string, done: number, total: number): void;
}

export interface SessionOptions {
  /** The command's name and the whole line, for the log. */
  readonly command: string;
  readonly typed: string;
  readonly dryRun: boolean;
  /** Look as this profile would. Unless it is the stored one, nothing is recorded. */
  readonly profile?: string | undefined;
  readonly reporter: Reporter;
}

/** One run's hold on the ledger. Until something is written, a missing ledger stays missing. */
export class Session {
  readonly command: string;
  readonly typed: string;
  readonly reporter: Reporter;
  readonly inspector: Inspector;
  /** Nothing may change: not the disk, a repo or the ledger. */
  dryRun: boolean;
  /** The profile being previewed. */
  readonly preview: string | undefined;
  #db: Db;
  #inode: number | undefined = ledgerInode();
  #host: Host | undefined;
  #assumed: readonly Repo[] | undefined;
  #release: Release | undefined;

  static async open(options: SessionOptions): Promise<Session> {
    await loadHasher();
    const session = new Session(options);
    await session.#introduce();
    const isUnsettled = openOperations(session.db).length > 0 || isScrubOwed();
    if (isUnsettled && !session.dryRun) await session.#recoverIfIdle();
    return session;
  }

  private constructor({ command, typed, reporter, dryRun, profile }: SessionOptions) {
    this.command = command;
    this.typed = typed;
    this.reporter = reporter;
    this.#db = dryRun || !ledgerExists() ? openLedgerUnchanged() : openLedger();
    this.inspector = new Inspector(
      (path) => readStamp(this.db, path),
      (real) => this.repos.some(({ path }) => isWithin(real, path)),
    );
    const isStored = (): boolean =>
      this.host.profile === profile && this.repos.every((repo) => repo.profile === null);
    this.preview = profile === undefined || isStored() ? undefined : profile;
    this.dryRun = dryRun || this.preview !== undefined;
  }

  get db(): Db {
    return this.#db;
  }

  get host(): Host {
    if (!this.#host) {
      const { hostId = "", hostName = machineName(), profile = hostName } = readSettings(this.db);
      this.#host = { id: hostId, name: hostName, os: process.platform, profile };
    }
    return this.#host;
  }

  /** In layering order. */
  get repos(): readonly Repo[] {
    return this.#assumed ?? readRepos(this.db);
  }

  /** Goes on as if these were the repos: how a dry run gets past registering one. */
  assume(repos: readonly Repo[] | undefined): void {
    this.#assumed = repos;
  }

  /** One durable transaction. Call it only inside `exclusive`, or where the ledger has repos. */
  write<T>(work: (db: Db) => T): T {
    if (this.dryRun) throw new Error("a dry run tried to write to the ledger");
    this.#host = undefined;
    return this.db.$client.transaction(work).immediate(this.db);
  }

  /**
   * Runs `work` while no other dot changes files, making the ledger first if there is none.
   * Never wait inside for an editor, a prompt, an action or the network.
   */
  async exclusive<T>(work: () => Promise<T>): Promise<T> {
    if (this.dryRun || this.#release) return work();
    return this.#holding(lockOperations(), work);
  }

  close(): void {
    this.db.$client.close();
  }

  async #holding<T>(release: Release, work: () => Promise<T>): Promise<T> {
    this.#release = release;
    try {
      // Bytes journalled in a ledger that has lost its name would be kept nowhere.
      if (this.db.$client.memory || this.#inode !== ledgerInode()) await this.#reopen();
      if (openOperations(this.db).length > 0) await (await import("./recover.js")).recover(this);
      if (isScrubOwed()) scrub(this.db);
      return await work();
    } finally {
      this.#release = undefined;
      release();
    }
  }

  async #reopen(): Promise<void> {
    if (!this.db.$client.memory) this.close();
    this.#db = openLedger();
    this.#inode = ledgerInode();
    await this.#introduce();
  }

  /** An open operation whose lock is free has lost its process. */
  async #recoverIfIdle(): Promise<void> {
    const release = tryLockOperations();
    try {
      if (release) await this.#holding(release, async () => {});
    } catch (error) {
      // Looking must work on a full disk too. Whatever changes files tries again, and fails there.
      const { code, message } = ledgerProblem(error) ?? problemOf(error);
      if (code === "ledger-damaged" || code === "internal") throw error;
      this.reporter.warn(`an interrupted command cannot be settled yet: ${message}`);
    }
  }

  /** Gives a new ledger its host: the one from before if the ledger was lost, else a new one. */
  async #introduce(): Promise<void> {
    this.#host = undefined;
    if (this.host.id !== "" || (this.dryRun && !this.db.$client.memory)) return;
    const { restoreSpare, writeSpare } = await import("../../ledger/spare.js");
    const { name } = this.host;
    const isReal = !this.db.$client.memory;
    const introduce = this.db.$client.transaction((): boolean => {
      if (readSettings(this.db).hostId) return false;
      if (restoreSpare(this.db)) return true;
      writeSetting(this.db, "hostId", crypto.randomUUID());
      writeSetting(this.db, "hostName", name);
      writeSetting(this.db, "profile", name);
      if (!isReal) return false;
      const { ino } = statSync(expand(places.state), { bigint: true });
      writeSetting(this.db, "ledgerInode", String(ino));
      writeSpare(this.db);
      return false;
    });
    const wasLost = introduce.immediate();
    this.#host = undefined;
    if (!wasLost || this.dryRun) return;
    // At first use, another dot may have made the ledger and its spare since this one looked.
    if (isReal || !ledgerExists())
      this.reporter.warn("the ledger is gone; starting a new one for the same host and repos");
    if (!isReal) await this.exclusive(async () => {});
  }
}

/** The name that a new host takes. */
export function machineName(): string {
  return process.env.DOT_HOST || hostname().split(".")[0] || "localhost";
}
