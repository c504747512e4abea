import type { Context } from "../engine/context.js";
import { heldBackText } from "../views/trust.js";
import { heldBack, setTrust } from "../workflows/repo/trust.js";
import { confirm } from "./prompts.js";
import { terminal } from "./terminal.js";

/** Shows what each untrusted repo would do and asks whether it may. */
export async function offerTrust(context: Context): Promise<void> {
  for (const held of await heldBack(context)) {
    terminal.printAside(heldBackText(held));
    const { name } = held.repo;
    if (await confirm(`Trust ${name}, now and from now on?`)) await setTrust(context, name, true);
  }
}
