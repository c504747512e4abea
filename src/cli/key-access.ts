import type { Context } from "../engine/context.js";
import type { Path } from "../model/paths.js";
import type { KeyAccess } from "../secrets/keys/access.js";
import { isTerminal } from "../system/stdio.js";
import { terminal } from "./terminal.js";

/**
 * What a command does about keys. With `look`, it uses only those that have no passphrase. With
 * `unlock`, it asks for a passphrase. With `create`, it also makes a key for a host that has none
 * and cannot decrypt.
 */
export type KeyUse = "look" | "unlock" | "create";

export function accessFor(use: KeyUse, context: Context, mayAsk: boolean): KeyAccess | undefined {
  if (use === "look") return undefined;
  // The question goes to stderr, so that `dot show <file> | …` can ask too.
  const hasUser = mayAsk && isTerminal("stdin") && isTerminal("stderr");
  return {
    ask: hasUser ? askForKey : undefined,
    waitFor: (step) => context.waitForUser(step),
    saveIdentity: use === "create" && !context.dryRun ? () => saveIdentity(context) : undefined,
  };
}

async function saveIdentity({ reporter }: Context): Promise<void> {
  await (await import("../engine/secrets/save-identity.js")).saveNewIdentity(reporter);
}

async function askForKey(path: Path, isRetry: boolean): Promise<string> {
  terminal.status("");
  const { askForPassphrase } = await import("./prompts.js");
  return askForPassphrase(`${isRetry ? "That was wrong. " : ""}Passphrase for ${path}`);
}
