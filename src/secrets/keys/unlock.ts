import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { childEnvironment } from "../../system/environment.js";
import { expand } from "../../system/home.js";
import { env, perRun } from "../../system/process-context.js";
import { runCaptured } from "../../system/processes.js";
import { type KeyAccess, keyAccess } from "./access.js";
import type { LockedKey, OpenKey } from "./host-key.js";

const TRIES = 3;

const run = perRun(() => ({
  unlocked: new Map<LockedKey, OpenKey>(),
  passphrases: new Set<string>(),
}));

/** A failure holds for one command, so that the next step of guided mode may ask again. */
const attempts = new WeakMap<KeyAccess, Map<LockedKey, Promise<OpenKey>>>();

/** The key, if this run has unlocked it already. */
export function unlockedEarlier(key: LockedKey): OpenKey | undefined {
  return run().unlocked.get(key);
}

/** Gets the passphrase if the command allows that, and only once however many files need the key. */
export async function unlock(key: LockedKey): Promise<OpenKey> {
  const known = unlockedEarlier(key);
  if (known) return known;
  const lock = { path: key.path, name: `the key ${key.path}` };
  const access = requireAccess(lock);
  const made = attempts.get(access) ?? new Map<LockedKey, Promise<OpenKey>>();
  const attempt = made.get(key) ?? tryPassphrases(lock, (it) => key.unlock(it));
  attempts.set(access, made.set(key, attempt));
  const open = await attempt;
  run().unlocked.set(key, open);
  return open;
}

/** Something that a passphrase opens. `name` is how messages call it. */
export interface Lock {
  readonly path: Path;
  readonly name: string;
}

/** What `open` gives for the right passphrase. For a wrong one it must give undefined. */
export async function tryPassphrases<T>(
  lock: Lock,
  open: (passphrase: string) => Promise<T | undefined>,
): Promise<T> {
  const { passphrases } = run();
  // Two keys often share a passphrase, which the user then types only once.
  for (const passphrase of [...passphrases]) {
    const opened = await open(passphrase);
    if (opened !== undefined) return opened;
  }
  const isTyped = !env().DOT_PASSPHRASE_COMMAND;
  for (let tries = 0; tries < (isTyped ? TRIES : 1); tries++) {
    const passphrase = await askPassphrase(lock, tries > 0);
    const opened = await open(passphrase);
    if (opened === undefined) continue;
    passphrases.add(passphrase);
    return opened;
  }
  const hint = isTyped
    ? "run the command again, and type the right one"
    : "make DOT_PASSPHRASE_COMMAND print the right one on its first line";
  throw new DotError("passphrase", `the passphrase for ${lock.path} is wrong`, hint);
}

/** Asks the user, or the command that stands in for them. The answer is not checked. */
export async function askPassphrase(lock: Lock, isRetry = false): Promise<string> {
  const { ask, waitFor } = requireAccess(lock);
  const command = env().DOT_PASSPHRASE_COMMAND;
  if (command) return waitFor(async () => runPassphraseCommand(command, lock));
  if (ask) return waitFor(() => ask(lock.path, isRetry));
  const hint =
    "run this on a terminal and without --json, or set DOT_PASSPHRASE_COMMAND to a command that prints it";
  throw new DotError("locked", `${lock.name} needs its passphrase`, hint);
}

function requireAccess({ name }: Lock): KeyAccess {
  const access = keyAccess().current;
  if (access) return access;
  const hint = "`dot apply` asks for it; a dry run and a command that only looks do not";
  throw new DotError("locked", `${name} needs its passphrase`, hint);
}

/** What the command prints is never repeated in a message, since it may hold the passphrase. */
function runPassphraseCommand(command: string, { path, name }: Lock): string {
  const variables = childEnvironment({ DOT_KEY_FILE: expand(path) });
  const launch = { program: "/bin/sh", args: ["-c", command], env: variables };
  const { status, stdout } = runCaptured(launch, { input: "" });
  const [line] = stdout.toString().split(/\r?\n/);
  if (status === 0 && line) return line;
  const fault = status === 0 ? "printed nothing" : `exited with ${status ?? "a signal"}`;
  throw new DotError(
    "locked",
    `${name} needs its passphrase, and DOT_PASSPHRASE_COMMAND ${fault}`,
    "run that command by hand to see why, or unset it to type the passphrase",
  );
}
