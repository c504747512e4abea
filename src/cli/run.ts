import commands from "dot:commands";
import { reporter } from "../views/reporter.js";
import { terminal } from "../views/terminal.js";
import { Session } from "../workflows/session/session.js";
import type { OpenOptions } from "./command.js";
import { parseArguments } from "./parse.js";

/** Parses a command's arguments, runs it and prints its output. `prepare` sees its session first. */
export async function runCommand(
  id: string,
  argv: readonly string[],
  prepare?: (session: Session) => Promise<void>,
): Promise<number> {
  const load = commands[id];
  if (!load) throw new Error(`there is no command ${id}`);
  const { default: definition } = await load();
  const { flags, args } = await parseArguments(id, definition, argv);
  let session: Session | undefined;

  const open = async (options: OpenOptions = {}): Promise<Session> => {
    const { profile = process.env.DOT_PROFILE || null, dryRun = flags["dry-run"] === true } =
      options;
    const typed = ["dot", id, ...argv].join(" ");
    session = await Session.open({
      command: id,
      typed,
      dryRun,
      profile: profile ?? undefined,
      reporter,
    });
    if (session.preview && !dryRun && "dry-run" in (definition.flags ?? {})) {
      reporter.warn(`this is a preview of the profile ${session.preview}: nothing is changed`);
    }
    await prepare?.(session);
    return session;
  };

  try {
    const output = await definition.run({ flags, args, open });
    const isJson = flags.json === true && output.json !== undefined;
    terminal.print(isJson ? JSON.stringify(output.json(), null, 2) : await output.text());
    return output.exit ?? 0;
  } finally {
    session?.close();
  }
}
