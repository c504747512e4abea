import type { Context } from "../../engine/context.js";
import { readStatus } from "../../engine/status/read-status.js";
import { structuralDamage } from "../../ledger/audit.js";
import { isHostBackupCurrent, writeHostBackup } from "../../ledger/host-backup.js";
import { isInMemory, ledgerExists } from "../../ledger/ledger.js";
import { dropCaches } from "../../ledger/prune.js";
import { DotError } from "../../model/errors.js";
import { places } from "../../system/places.js";
import { checkGit, checkKey, checkPermissions, checkRepos, checkSync } from "./host.js";
import { checkContent, checkOperations, checkReferences, REPAIR } from "./ledger.js";
import { rebuildLedger } from "./repair.js";

/** Something that is wrong, and how to correct it. `fix` is present if `--repair` can do that. */
export interface Issue {
  readonly message: string;
  readonly hint: string;
  readonly fix?: () => void;
}

export interface CheckResult {
  readonly check: string;
  /** Undefined if the ledger was too damaged for this check to run. */
  readonly issues: readonly Issue[] | undefined;
}

export interface Diagnosis {
  readonly checks: readonly CheckResult[];
  /** What `--repair` did, or in a dry run would do. */
  readonly repairs: readonly string[];
}

export interface DoctorOptions {
  readonly ledgerOnly: boolean;
  readonly repair: boolean;
  readonly dryRun: boolean;
}

type Check = (context: Context) => Issue[] | Promise<Issue[]>;

const LEDGER_CHECKS: Readonly<Record<string, Check>> = {
  content: checkContent,
  references: checkReferences,
  operations: checkOperations,
};

const HOST_CHECKS: Readonly<Record<string, Check>> = {
  "host copy": checkHostBackup,
  permissions: checkPermissions,
  repos: checkRepos,
  git: checkGit,
  sync: checkSync,
  "age key": checkKey,
};

/** The checks whose issues are repaired by building a new ledger. */
const DAMAGE: readonly string[] = ["integrity", "content", "references"];

/**
 * Checks the ledger, the repos and the host. It opens its own contexts, since a damaged ledger
 * cannot give one.
 */
export async function doctor(
  openNew: () => Promise<Context>,
  { ledgerOnly, repair, dryRun }: DoctorOptions,
): Promise<Diagnosis> {
  let context: Context | undefined;
  const open = async (): Promise<Context> => {
    context ??= await openNew();
    return context;
  };
  const table = { ...LEDGER_CHECKS, ...(ledgerOnly ? {} : HOST_CHECKS) };
  let checks = await runChecks(open, table);
  if (!repair) return { checks, repairs: [] };

  const repairs: string[] = [];
  if (checks.some(({ check, issues }) => DAMAGE.includes(check) && issues?.length)) {
    if (dryRun) return { checks, repairs: ["set the ledger aside and salvage it"] };
    context?.close();
    context = undefined;
    repairs.push(await rebuildLedger());
    checks = await runChecks(open, table);
  }
  for (const { message, fix } of checks.flatMap(({ issues }) => issues ?? [])) {
    if (!fix) continue;
    if (!dryRun) fix();
    repairs.push(`mend: ${message}`);
  }
  if (dryRun) return { checks, repairs };
  await recordAgreeingFiles(await open());
  return { checks: repairs.length > 0 ? await runChecks(open, table) : checks, repairs };
}

async function runChecks(
  open: () => Promise<Context>,
  table: Readonly<Record<string, Check>>,
): Promise<CheckResult[]> {
  const damage = ledgerExists() ? structuralDamage() : undefined;
  const message = `the ledger ${places().ledger} is damaged (${damage})`;
  const checks: CheckResult[] = [
    { check: "integrity", issues: damage ? [{ message, hint: REPAIR }] : [] },
  ];
  const context = damage ? undefined : await open();
  for (const [check, run] of Object.entries(table)) {
    checks.push({ check, issues: context && (await run(context)) });
  }
  return checks;
}

/** Reads every file afresh, and gives a base to each on which disk and repo agree. */
async function recordAgreeingFiles(context: Context): Promise<void> {
  if (ledgerExists()) context.write(dropCaches);
  try {
    await readStatus(context, { orphans: false });
  } catch (error) {
    // Another check reports a repo that cannot be read.
    if (!(error instanceof DotError)) throw error;
  }
}

function checkHostBackup({ ledger }: Pick<Context, "ledger">): Issue[] {
  if (isInMemory(ledger) || isHostBackupCurrent(ledger)) return [];
  const message = `${places().hostBackup}, from which a lost ledger is rebuilt, is missing or out of date`;
  return [{ message, hint: REPAIR, fix: () => writeHostBackup(ledger) }];
}
