import { Context } from "../../engine/context.js";
import { reporter } from "../reporter.js";

/**
 * Opens a context in which to work out what another tool's line means. It changes nothing, and
 * leaves the warnings to the command that then runs.
 */
export function openForTranslating(command: string, commandLine: string): Promise<Context> {
  const quiet = { ...reporter, warn: () => {} };
  return Context.open({ command, commandLine, dryRun: true, reporter: quiet });
}
