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
  const access = keyAccess().current;
  if (!access) {
    const hint = "`dot apply` asks for it; a dry run and a command that only looks do not";
    throw new DotError("locked", `the key ${key.path} needs its passphrase`, hint);
  }
  const made = attempts.get(access) ?? new Map<LockedKey, Promise<OpenKey>>();
  const attempt = made.get(key) ?? tryPassphrases(key, access);
  attempts.set(access, made.set(key, attempt));
  return attempt;
}

async function tryPassphrases(key: LockedKey, access: KeyAccess): Promise<OpenKey> {
  const { unlocked, passphrases } = run();
  for await (const passphrase of passphrasesFor(key.path, access)) {
    const open = await key.unlock(passphrase);
    if (!open) continue;
    passphrases.add(passphrase);
    unlocked.set(key, open);
    return open;
  }
  const hint = env().DOT_PASSPHRASE_COMMAND
    ? "make DOT_PASSPHRASE_COMMAND print the right one on its first line"
    : "run the command again, and type the right one";
  throw new DotError("passphrase", `the passphrase for ${key.path} is wrong`, hint);
}

async function* passphrasesFor(path: Path, { ask, waitFor }: KeyAccess): AsyncGenerator<string> {
  // Two keys often share a passphrase, which the user then types only once.
  yield* [...run().passphrases];
  const command = env().DOT_PASSPHRASE_COMMAND;
  if (command) {
    yield await waitFor(async () => runPassphraseCommand(command, path));
  } else if (ask) {
    for (let tries = 0; tries < TRIES; tries++) yield await waitFor(() => ask(path, tries > 0));
  } else {
    const hint =
      "run this on a terminal and without --json, or set DOT_PASSPHRASE_COMMAND to a command that prints it";
    throw new DotError("locked", `the key ${path} needs its passphrase`, hint);
  }
}

/** What the command prints is never repeated in a message, since it may hold the passphrase. */
function runPassphraseCommand(command: string, path: Path): string {
  const variables = childEnvironment({ DOT_KEY_FILE: expand(path) });
  const launch = { program: "/bin/sh", args: ["-c", command], env: variables };
  const { status, stdout } = runCaptured(launch, { input: "" });
  const [line] = stdout.toString().split(/\r?\n/);
  if (status === 0 && line) return line;
  const fault = status === 0 ? "printed nothing" : `exited with ${status ?? "a signal"}`;
  throw new DotError(
    "locked",
    `the key ${path} needs its passphrase, and DOT_PASSPHRASE_COMMAND ${fault}`,
    "run that command by hand to see why, or unset it to type the passphrase",
  );
}
