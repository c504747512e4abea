import type { Context } from "../../engine/context.js";
import { readStatus } from "../../engine/status/read-status.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { findRepoCheckout, readOnlyGit } from "../../git/checkout.js";
import { gitDirectory } from "../../git/locate.js";
import { quoteFailure } from "../../git/messages.js";
import { typedGit } from "../../git/typed-command.js";
import { requireGit } from "../../git/version.js";
import { isChezmoiRepo } from "../../layouts/chezmoi/locate.js";
import { newestAgeBlob, oldestAesBlob } from "../../ledger/audit.js";
import { decodeBlob, getBlob } from "../../ledger/blobs.js";
import type { Ledger } from "../../ledger/ledger.js";
import { errorCode, type Problem, toProblem } from "../../model/errors.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import { formatMode, isPrivate } from "../../model/mode.js";
import { joinPath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { changeMode } from "../../system/files.js";
import { places } from "../../system/places.js";
import { lstat, stat } from "../../system/read.js";
import type { Issue } from "./doctor.js";
import { REPAIR } from "./ledger.js";

export function checkPermissions(): Issue[] {
  const user = stat("~")?.uid;
  const { state, ledger, hostBackup, ledgerKey, identity } = places();
  return [state, ledger, hostBackup, ledgerKey, identity].flatMap((path): Issue[] => {
    const mode = path === state ? 0o700 : 0o600;
    const stats = stat(path);
    if (stats?.uid === 0 && user !== 0 && path.startsWith("~")) {
      return [
        { message: `${path} belongs to root`, hint: `run \`sudo chown $USER ${shellPath(path)}\`` },
      ];
    }
    if (!stats || isPrivate(stats.mode)) return [];
    const message = `${path} is open to others (${formatMode(stats.mode & 0o777)})`;
    return [{ message, hint: REPAIR, fix: () => changeMode(path, mode) }];
  });
}

/** A mirror stays one until the user says otherwise, so this is no issue. */
function noteChezmoiMirrors({ repos, reporter }: Context): void {
  for (const { name, path, layout } of repos) {
    if (layout !== "mirror" || !isChezmoiRepo(path, null)) continue;
    reporter.note(
      `the repo ${name} is read as a mirror, and looks like chezmoi's. To switch, run \`dot repo add ${shellPath(path)} --layout chezmoi\`; then \`dot clean\` deletes the files that have their sources' names`,
    );
  }
}

export function checkRepos(context: Context): Promise<Issue[]> {
  return orProblem(async () => {
    noteChezmoiMirrors(context);
    const { open, lost } = await Wanted.read(context);
    return [...lost, ...open.flatMap(({ contents }) => contents.unknown)].map((it) => it.problem);
  });
}

export function checkGit({ repos }: Pick<Context, "repos">): Promise<Issue[]> {
  return orProblem(async () => {
    requireGit();
    return repos.flatMap(checkCheckout);
  });
}

/** What keeps this host from agreeing with the others: conflicts, a stuck pull, unreadable sources. */
export async function checkSync(context: Context): Promise<Issue[]> {
  // Another check reports a repo that cannot be read.
  const status = await readStatus(context, { orphans: false, records: false }).catch(
    () => undefined,
  );
  const stuck = status?.wanted.open.flatMap(({ git }) => git?.problem ?? []) ?? [];
  const files = (status?.findings ?? []).flatMap(({ path, state, base, problem, hostConflict }) => {
    if (problem?.code === "filtered") return problem;
    if (state !== "conflict" || !(hostConflict || base)) return [];
    const { reason, hint } = hostConflict
      ? hostConflictSkip(path)
      : {
          reason: "conflict: changed here and in the repo",
          hint: "`dot merge <file>` joins the two",
        };
    return { message: `${path}: ${reason}`, hint };
  });
  return [...stuck, ...files];
}

function checkCheckout({ name, path }: Repo): Issue[] {
  const top = findRepoCheckout(path);
  if (top === undefined) return [];
  const git = readOnlyGit(top);
  const checked = git.attempt(["fsck", "--connectivity-only", "--no-dangling", "--no-progress"]);
  if (!checked.ok) {
    const message = `git cannot read the repo ${name}: ${quoteFailure(checked)}`;
    return [
      {
        message,
        hint: `see \`${typedGit(top)} fsck\`; a fresh clone's .git can replace it`,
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

export function checkKey(context: Context): Promise<Issue[]> {
  return orProblem(async () => {
    await (await import("../../secrets/keys/host-keys.js")).readIdentity();
    return [
      ...checkLedgerKey(context.ledger),
      ...(await checkIdentityForLedger(context.ledger)),
      ...(await checkKeysForRepos(context)),
    ];
  });
}

function checkLedgerKey(ledger: Ledger): Issue[] {
  const id = oldestAesBlob(ledger);
  try {
    if (id) decodeBlob(getBlob(ledger, id));
    return [];
  } catch (error) {
    if (errorCode(error) !== "no-key") return [];
    const message = `${places().ledgerKey} lacks the key to the ledger's versions with secrets`;
    return [{ ...toProblem(error), message }];
  }
}

async function checkIdentityForLedger(ledger: Ledger): Promise<Issue[]> {
  const id = newestAgeBlob(ledger);
  try {
    if (id) await (await import("../../secrets/age.js")).decryptBlob(getBlob(ledger, id).data);
    return [];
  } catch (error) {
    if (errorCode(error) !== "no-key") return [];
    const message = "this host has no key to the encrypted versions in its ledger";
    return [{ message, hint: `add the key from your backup to ${places().identity}` }];
  }
}

async function checkKeysForRepos(context: Context): Promise<Issue[]> {
  const wanted = await Wanted.read(context).catch(() => undefined);
  const issues: Problem[] = [];
  for (const { origin } of wanted?.entries.values() ?? []) {
    if (origin.type !== "generated" || origin.by !== "encrypted") continue;
    await origin.render().catch((error) => issues.push(toProblem(error)));
  }
  // A key with a passphrase is no fault, and doctor does not ask for one.
  return issues.filter(({ code }) => code !== "locked" && code !== "not-fetched");
}

async function orProblem(check: () => Promise<Issue[]>): Promise<Issue[]> {
  return check().catch((error) => [toProblem(error)]);
}
