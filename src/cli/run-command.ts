import type { CommandClass, ExitCode, Invocation } from "./base-command.js";
import { loadOclifConfig } from "./oclif-config.js";

/** Runs one command on behalf of another. `name` is as it is typed, such as `repo add`. */
export async function runCommand(
  name: string,
  argv: readonly string[],
  onOpen?: Invocation["onOpen"],
): Promise<ExitCode> {
  const id = name.replaceAll(" ", ":");
  const command = await (await loadOclifConfig()).findCommand(id, { must: true }).load();
  return (command as unknown as CommandClass).invoke({ id, argv, onOpen });
}
