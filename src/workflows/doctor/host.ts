import { chmodSync } from "node:fs";
import { identities, ownRecipient } from "../../content/age-identity.js";
import { expand, places } from "../../disk/home.js";
import { lstat, stat } from "../../disk/read.js";
import { checkoutOfRepo, readOnlyGit } from "../../git/checkout.js";
import { gitDirectory } from "../../git/locate.js";
import { quoteFailure } from "../../git/messages.js";
import { requireGit } from "../../git/version.js";
import { newestSealedBlob, oldestEncryptedBlob } from "../../ledger/audit.js";
import { bytesOfBlob, getBlob } from "../../ledger/blobs.js";
import { LEDGER_KEY } from "../../ledger/cipher.js";
import { SPARE } from "../../ledger/spare.js";
import { errorCode, problemOf } from "../../model/errors.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import { formatMode, isPrivate } from "../../model/mode.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import type { Session } from "../session/session.js";
import { Wanted } from "../session/wanted.js";
import { survey } from "../survey/survey.js";
import type { Ailment } from "./doctor.js";
import { REPAIR } from "./ledger.js";

const PRIVATE: readonly (readonly [path: Path, mode: number])[] = [
  [places.state, 0o700],
  [places.ledger, 0o600],
  [SPARE, 0o600],
  [LEDGER_KEY, 0o600],
  [places.identity, 0o600],
];

export function checkPermissions(): Ailment[] {
  const user = stat("~")?.uid;
  return PRIVATE.flatMap(([path, mode]): Ailment[] => {
    const stats = stat(path);
    if (stats?.uid === 0 && user !== 0 && path.startsWith("~")) {
      return [
        { message: `${path} belongs to root`, hint: `run \`sudo chown $USER ${shellPath(path)}\`` },
      ];
    }
    if (!stats || isPrivate(stats.mode)) return [];
    const message = `${path} is open to others (${formatMode(stats.mode & 0o777)})`;
    return [{ message, hint: REPAIR, mend: () => chmodSync(expand(path), mode) }];
  });
}

export function checkRepos(session: Session): Promise<Ailment[]> {
  return orProblem(async () => {
    const { open, lost } = await Wanted.read(session);
    return [...lost, ...open.flatMap(({ reading }) => reading.unknown)].map((it) => it.problem);
  });
}

export function checkGit({ repos }: Session): Promise<Ailment[]> {
  return orProblem(async () => {
    requireGit();
    return repos.flatMap(checkCheckout);
  });
}

/** What keeps this host from agreeing with the others: conflicts, a stuck pull, unreadable sources. */
export async function checkSync(session: Session): Promise<Ailment[]> {
  // A repo that cannot be read is the finding of another check.
  const surveyed = await survey(session, { orphans: false, records: false }).catch(() => undefined);
  const stuck = surveyed?.wanted.open.flatMap(({ git }) => git?.problem ?? []) ?? [];
  const files = (surveyed?.findings ?? []).flatMap(
    ({ path, state, base, problem, hostConflict }) => {
      if (problem?.code === "filtered") return problem;
      if (state !== "conflict" || !(hostConflict || base)) return [];
      const { reason, hint } = hostConflict
        ? hostConflictSkip(path)
        : {
            reason: "conflict: changed here and in the repo",
            hint: "`dot merge <file>` joins the two",
          };
      return { message: `${path}: ${reason}`, hint };
    },
  );
  return [...stuck, ...files];
}

function checkCheckout({ name, path }: Repo): Ailment[] {
  const top = checkoutOfRepo(path);
  if (top === undefined) return [];
  const git = readOnlyGit(top);
  const checked = git.attempt(["fsck", "--connectivity-only", "--no-dangling", "--no-progress"]);
  if (!checked.ok) {
    const message = `git cannot read the repo ${name}: ${quoteFailure(checked)}`;
    return [
      {
        message,
        hint: `see \`git -C ${shellPath(top)} fsck\`; a fresh clone's .git can replace it`,
      },
    ];
  }
  const lock = joinPath(gitDirectory(top), "index.lock");
  const locked = {
    message: `git has locked ${name}`,
    hint: `if no git is running, delete ${lock}`,
  };
  return lstat(lock) ? [locked] : [];
}

export function checkKey(session: Session): Promise<Ailment[]> {
  return orProblem(async () => {
    if (identities().length > 0) await ownRecipient();
    return [
      ...ledgerKey(session),
      ...(await identityForLedger(session)),
      ...(await keyForRepos(session)),
    ];
  });
}

function ledgerKey({ db }: Session): Ailment[] {
  const id = oldestEncryptedBlob(db);
  try {
    if (id) bytesOfBlob(getBlob(db, id));
    return [];
  } catch (error) {
    if (errorCode(error) !== "no-key") return [];
    const message = `${LEDGER_KEY} lacks the key to the ledger's versions with secrets`;
    return [{ ...problemOf(error), message }];
  }
}

async function identityForLedger({ db }: Session): Promise<Ailment[]> {
  const id = newestSealedBlob(db);
  try {
    if (id) await (await import("../../content/age.js")).unseal(getBlob(db, id).data);
    return [];
  } catch (error) {
    if (errorCode(error) !== "no-key") return [];
    const message = "this host has no key to the encrypted versions in its ledger";
    return [{ message, hint: `add the key from your backup to ${places.identity}` }];
  }
}

async function keyForRepos(session: Session): Promise<Ailment[]> {
  const wanted = await Wanted.read(session).catch(() => undefined);
  const ailments: Ailment[] = [];
  for (const { origin } of wanted?.entries.values() ?? []) {
    if (origin.type !== "generated" || origin.by !== "encrypted") continue;
    await origin.render().catch((error) => ailments.push(problemOf(error)));
  }
  return ailments;
}

async function orProblem(check: () => Promise<Ailment[]>): Promise<Ailment[]> {
  return check().catch((error) => [problemOf(error)]);
}
