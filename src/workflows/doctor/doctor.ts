import { places } from "../../disk/home.js";
import { structuralDamage } from "../../ledger/audit.js";
import { ledgerExists } from "../../ledger/open.js";
import { isSpareCurrent, SPARE, writeSpare } from "../../ledger/spare.js";
import { dropCaches } from "../../ledger/thinning.js";
import { DotError } from "../../model/errors.js";
import type { Session } from "../session/session.js";
import { survey } from "../survey/survey.js";
import { checkGit, checkKey, checkPermissions, checkRepos, checkSync } from "./host.js";
import { checkContent, checkOperations, checkReferences, REPAIR } from "./ledger.js";
import { rebuildLedger } from "./repair.js";

/** Something that is wrong, and how to mend it. `mend` is there if `--repair` can do that. */
export interface Ailment {
  readonly message: string;
  readonly hint: string;
  readonly mend?: () => void;
}

export interface Checked {
  readonly check: string;
  /** Undefined if the ledger was too damaged for this check to run. */
  readonly ailments: readonly Ailment[] | undefined;
}

export interface Diagnosis {
  readonly checks: readonly Checked[];
  /** What `--repair` did, or in a dry run would do. */
  readonly repairs: readonly string[];
}

export interface DoctorOptions {
  readonly ledgerOnly: boolean;
  readonly repair: boolean;
  readonly dryRun: boolean;
}

type Check = (session: Session) => Ailment[] | Promise<Ailment[]>;

const OF_THE_LEDGER: Readonly<Record<string, Check>> = {
  content: checkContent,
  references: checkReferences,
  operations: checkOperations,
};

const OF_THE_HOST: Readonly<Record<string, Check>> = {
  "host copy": checkSpare,
  permissions: checkPermissions,
  repos: checkRepos,
  git: checkGit,
  sync: checkSync,
  "age key": checkKey,
};

/** An ailment of these is mended by building a new ledger. */
const DAMAGE: readonly string[] = ["integrity", "content", "references"];

/** Checks the ledger and all around it. It opens its own sessions, as a damaged ledger allows none. */
export async function doctor(
  openNew: () => Promise<Session>,
  { ledgerOnly, repair, dryRun }: DoctorOptions,
): Promise<Diagnosis> {
  let session: Session | undefined;
  const open = async (): Promise<Session> => {
    session ??= await openNew();
    return session;
  };
  const table = { ...OF_THE_LEDGER, ...(ledgerOnly ? {} : OF_THE_HOST) };
  let checks = await examine(open, table);
  if (!repair) return { checks, repairs: [] };

  const repairs: string[] = [];
  if (checks.some(({ check, ailments }) => DAMAGE.includes(check) && ailments?.length)) {
    if (dryRun) return { checks, repairs: ["set the ledger aside and salvage it"] };
    session?.close();
    session = undefined;
    repairs.push(await rebuildLedger());
    checks = await examine(open, table);
  }
  for (const { message, mend } of checks.flatMap(({ ailments }) => ailments ?? [])) {
    if (!mend) continue;
    if (!dryRun) mend();
    repairs.push(`mend: ${message}`);
  }
  if (dryRun) return { checks, repairs };
  await catchUp(await open());
  return { checks: repairs.length > 0 ? await examine(open, table) : checks, repairs };
}

async function examine(
  open: () => Promise<Session>,
  table: Readonly<Record<string, Check>>,
): Promise<Checked[]> {
  const damage = ledgerExists() ? structuralDamage() : undefined;
  const message = `the ledger ${places.ledger} is damaged (${damage})`;
  const checks: Checked[] = [
    { check: "integrity", ailments: damage ? [{ message, hint: REPAIR }] : [] },
  ];
  const session = damage ? undefined : await open();
  for (const [check, run] of Object.entries(table)) {
    checks.push({ check, ailments: session && (await run(session)) });
  }
  return checks;
}

/** Reads every file afresh, and gives a base to each on which disk and repo agree. */
async function catchUp(session: Session): Promise<void> {
  if (ledgerExists()) session.write(dropCaches);
  try {
    await survey(session, { orphans: false });
  } catch (error) {
    // A repo that cannot be read is the finding of another check.
    if (!(error instanceof DotError)) throw error;
  }
}

function checkSpare({ db }: Session): Ailment[] {
  if (db.$client.memory || isSpareCurrent(db)) return [];
  const message = `${SPARE}, from which a lost ledger is rebuilt, is missing or out of date`;
  return [{ message, hint: REPAIR, mend: () => writeSpare(db) }];
}
