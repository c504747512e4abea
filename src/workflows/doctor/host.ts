import { chmodSync } from "node:fs";
import { identities, ownRecipient } from "../../content/age-identity.js";
import { expand, places } from "../../disk/home.js";
import { lstat, stat } from "../../disk/read.js";
import { checkoutOfRepo, inertGit } from "../../fleet/checkout.js";
import { complaintOf, Git } from "../../fleet/git.js";
import { newestSealedBlob } from "../../ledger/audit.js";
import { getBlob } from "../../ledger/blobs.js";
import { SPARE } from "../../ledger/spare.js";
import { errorCode, problemOf } from "../../model/errors.js";
import { formatMode, isPrivate } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { Session } from "../session/session.js";
import { Wanted } from "../session/wanted.js";
import type { Ailment } from "./doctor.js";
import { REPAIR } from "./ledger.js";

const PRIVATE: readonly (readonly [path: Path, mode: number])[] = [
  [places.state, 0o700],
  [places.ledger, 0o600],
  [SPARE, 0o600],
  [places.identity, 0o600],
];

/** Files in a git directory that show that git has stopped in the middle of something. */
const UNFINISHED: Readonly<Record<string, readonly [what: string, cure: string]>> = {
  MERGE_HEAD: ["a merge", "merge --abort"],
  "rebase-merge": ["a rebase", "rebase --abort"],
  "rebase-apply": ["a rebase", "rebase --abort"],
};

export function checkPermissions(): Ailment[] {
  const user = stat("~")?.uid;
  return PRIVATE.flatMap(([path, mode]): Ailment[] => {
    const stats = stat(path);
    if (stats?.uid === 0 && user !== 0 && path.startsWith("~")) {
      return [{ message: `${path} belongs to root`, hint: `run \`sudo chown $USER ${path}\`` }];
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
    new Git("/").run(["--version"]);
    return repos.flatMap(checkCheckout);
  });
}

function checkCheckout({ name, path }: Repo): Ailment[] {
  const top = checkoutOfRepo(path);
  if (top === undefined) return [];
  const git = inertGit(top);
  const checked = git.attempt(["fsck", "--connectivity-only", "--no-dangling", "--no-progress"]);
  if (!checked.ok) {
    const message = `git cannot read the repo ${name}: ${complaintOf(checked)}`;
    return [{ message, hint: `see \`git -C ${top} fsck\`; a fresh clone's .git can replace it` }];
  }
  const ailments = Object.entries(UNFINISHED)
    .filter(([file]) => lstat(git.ownFile(file)))
    .map(([, [what, cure]]) => ({
      message: `the repo ${name} is in the middle of ${what}`,
      hint: `finish it, or run \`git -C ${top} ${cure}\``,
    }));
  const lock = git.ownFile("index.lock");
  const locked = {
    message: `git has locked ${name}`,
    hint: `if no git is running, delete ${lock}`,
  };
  return lstat(lock) ? [...ailments, locked] : ailments;
}

export function checkKey(session: Session): Promise<Ailment[]> {
  return orProblem(async () => {
    if (identities().length > 0) await ownRecipient();
    return [...(await keyForLedger(session)), ...(await keyForRepos(session))];
  });
}

async function keyForLedger({ db }: Session): Promise<Ailment[]> {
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
