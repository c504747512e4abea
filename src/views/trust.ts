import { type HeldBack, heldBack, setTrust } from "../workflows/repo/trust.js";
import type { Session } from "../workflows/session/session.js";
import { confirm } from "./prompts.js";
import { terminal } from "./terminal.js";
import { printable } from "./words.js";

export function heldBackText({ repo, wishes }: HeldBack): string {
  const lines = wishes.map((wish) => `  ${printable(wish)}`);
  return [`The repo ${repo.name} asks for what only a trusted repo may do:`, ...lines].join("\n");
}

/** On a terminal, shows what each untrusted repo would do and asks whether it may. */
export async function offerTrust(session: Session): Promise<void> {
  if (session.dryRun || !terminal.isInteractive()) return;
  for (const held of await heldBack(session)) {
    terminal.printAside(heldBackText(held));
    const { name } = held.repo;
    if (await confirm(`Trust ${name}, now and from now on?`)) await setTrust(session, name, true);
  }
}
