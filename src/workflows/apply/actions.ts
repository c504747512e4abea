import { childProcess } from "../../disk/child-process.js";
import { childEnvironment } from "../../disk/environment.js";
import { expand } from "../../disk/home.js";
import {
  oweAction,
  type PendingAction,
  readPendingActions,
  settleAction,
} from "../../ledger/actions.js";
import type { Action, Entry } from "../../model/entry.js";
import { problemOf } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { forgetDeletedFiles, whyHeldBack } from "./held-actions.js";

/** An action, and the targets for whose sake it runs. */
interface Due {
  readonly action: Action;
  readonly entries: Entry[];
}

/** The actions of one apply. Each runs at most once before the writes, and once after. */
export class Actions {
  /** What ran, or would in a dry run. */
  readonly ran: { path: Path; action: string }[] = [];
  readonly skipped: Skip[] = [];

  constructor(
    private readonly session: Session,
    private readonly wanted: Wanted,
  ) {}

  /** Returns the targets that must stay as they are, because their `before` action failed. */
  before(changing: readonly Entry[]): Set<Path> {
    forgetDeletedFiles(this.session);
    const blocked = new Set<Path>();
    const around = this.#around("beforeApply", changing);
    for (const due of gather(around, changing, (entry) => entry.before ?? [])) {
      if (this.#run(due, stayed(due)) !== "failed") continue;
      for (const { target } of due.entries) blocked.add(target);
    }
    return blocked;
  }

  /** Noted ahead of the writes, so that neither a crash nor a failure loses an action. */
  owe(changing: readonly Entry[]): void {
    const owed = changing.flatMap(({ target, after = [] }) =>
      after.map(({ name }) => ({ path: target, name })),
    );
    if (owed.length === 0 || this.session.dryRun) return;
    this.session.write((db) => {
      for (const action of owed) oweAction(db, action);
    });
  }

  /** `unchanged` are the targets that were to change and did not. */
  after(changed: readonly Entry[], unchanged: ReadonlySet<Path>): void {
    const pending = readPendingActions(this.session.db).filter(({ path }) => !unchanged.has(path));
    const owed = new Set(pending.map(({ path, name }) => `${name}\0${path}`));
    const isChanged = new Set(changed.filter(({ after }) => after !== undefined));
    const entries = new Set([
      ...isChanged,
      ...pending.flatMap(({ path }) => this.wanted.entries.get(path) ?? []),
    ]);
    const dues = gather(
      [],
      [...entries],
      (entry) =>
        (entry.after ?? []).filter(
          ({ name }) => isChanged.has(entry) || owed.has(`${name}\0${entry.target}`),
        ),
      this.#around("afterApply", changed),
    );
    const stillOwed = new Set<Path>();
    for (const due of dues) {
      if (this.#run(due, due.entries.length > 0 ? ", after the file was written" : "") === "done")
        continue;
      for (const { target } of due.entries) stillOwed.add(`${due.action.name}\0${target}`);
    }
    this.#settle(pending.filter(({ path, name }) => !stillOwed.has(`${name}\0${path}`)));
  }

  #settle(settled: readonly PendingAction[]): void {
    if (settled.length === 0 || this.session.dryRun) return;
    this.session.write((db) => {
      for (const action of settled) settleAction(db, action);
    });
  }

  #around(moment: "beforeApply" | "afterApply", changing: readonly Entry[]): Action[] {
    return this.wanted.open.flatMap(
      ({ repo, reading }) => reading[moment]?.(changing.some((it) => it.repo === repo.name)) ?? [],
    );
  }

  /** `aftermath` says what a failure means for the files. */
  #run({ action, entries }: Due, aftermath: string): "done" | "held" | "failed" {
    const path = entries[0]?.target ?? action.script ?? action.cwd;
    const held = whyHeldBack(this.session, this.wanted, action);
    if (held) {
      this.skipped.push({ ...skipFor(path, held), expected: true });
      return "held";
    }
    const failure = this.session.dryRun ? undefined : spawn(action, entries);
    if (failure === undefined) {
      this.ran.push({ path, action: action.script ? "run" : `run ${action.name}` });
      return "done";
    }
    const hint = "mend it; the next `dot apply` tries it again, and `--no-actions` does without";
    this.skipped.push({
      path,
      reason: `the action ${action.name} failed (${failure})${aftermath}`,
      hint,
    });
    return "failed";
  }
}

function stayed({ entries: { length } }: Due): string {
  if (length === 0) return "";
  return length === 1
    ? ", so the file was not written"
    : `, so none of its ${length} files was written`;
}

function gather(
  first: readonly Action[],
  entries: readonly Entry[],
  actionsOf: (entry: Entry) => readonly Action[],
  last: readonly Action[] = [],
): Due[] {
  const dues = new Map<string, Due>();
  const add = (action: Action, entry?: Entry): void => {
    const key = `${action.repo}\0${commandOrName(action)}`;
    const due = dues.get(key) ?? { action, entries: [] };
    dues.set(key, due);
    if (entry) due.entries.push(entry);
  };
  for (const action of first) add(action);
  for (const entry of entries) for (const action of actionsOf(entry)) add(action, entry);
  for (const action of last) add(action);
  return [...dues.values()];
}

/** A command may be a template that cannot be rendered; running it will say why. */
function commandOrName(action: Action): string {
  try {
    return action.command;
  } catch {
    return action.name;
  }
}

/** The system takes at most 128 KiB in one variable. */
const MAX_VARIABLE_LENGTH = 30_000;

/** Returns why it failed. Its output goes to stderr, so that stdout stays dot's result. */
function spawn(action: Action, entries: readonly Entry[]): string | undefined {
  try {
    const [first] = entries;
    const all = entries.map(({ target }) => expand(target)).join("\n");
    const env = childEnvironment({
      DOT_TARGET: first ? expand(first.target) : "",
      DOT_SOURCE: first?.source ? expand(first.source) : "",
      DOT_TARGETS:
        all.length > MAX_VARIABLE_LENGTH
          ? all.slice(0, all.lastIndexOf("\n", MAX_VARIABLE_LENGTH))
          : all,
      ...action.env,
    });
    const { status, signal, error } = childProcess().spawnSync("bash", ["-c", action.command], {
      cwd: expand(action.cwd),
      env,
      stdio: ["inherit", 2, 2],
    });
    if (error) throw error;
    return status === 0 ? undefined : (signal ?? `exit code ${status}`);
  } catch (error) {
    return problemOf(error).message;
  }
}
