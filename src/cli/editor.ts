import { DotError } from "../model/errors.js";
import { childEnvironment } from "../system/environment.js";
import { env } from "../system/process-context.js";
import { runAttached } from "../system/processes.js";
import { ignoringInterrupt } from "../system/signals.js";
import type { MergeTool } from "../workflows/merge/resolver.js";
import { terminal } from "./terminal.js";

/** Opens a file in the user's editor, and waits. Throws unless the editor succeeds. */
export function openEditor(file: string): void {
  run(`${editor()} "$1"`, file);
}

/**
 * A `$MERGETOOL` that mentions `$MERGED` gets git's four variables. Any other gets the file with
 * the conflict markers.
 */
export const openMergeTool: MergeTool = (files) => {
  const tool = env().MERGETOOL || editor();
  run(/\$\{?MERGED\b/.test(tool) ? tool : `${tool} "$1"`, files.MERGED, files);
};

function editor(): string {
  const chosen = env().VISUAL || env().EDITOR;
  if (chosen) return chosen;
  if (terminal.isInteractive()) return "vi";
  throw new DotError(
    "no-editor",
    "there is no editor to open",
    "set $EDITOR, or run it on a terminal",
  );
}

function run(
  command: string,
  file: string,
  variables: Readonly<Record<string, string>> = {},
): void {
  terminal.status("");
  const launch = {
    program: "sh",
    args: ["-c", command, "sh", file],
    env: childEnvironment(variables),
  };
  // Ctrl-C is for the editor. dot must keep running, to record the edit and remove its drafts.
  const { status, signal, error } = ignoringInterrupt(() =>
    runAttached(launch, { reads: true, printsTo: terminal.screen().isPiped ? "stderr" : "stdout" }),
  );
  if (error) throw error;
  if (status === 0) return;
  const name = command.replace(/ "\$1"$/, "");
  throw status === 127
    ? new DotError(
        "no-editor",
        `\`${name}\` was not found`,
        "set $EDITOR to an editor that you have",
      )
    : new DotError(
        "editor-failed",
        `\`${name}\` ended with ${signal ?? `status ${status}`}`,
        "run the command again",
      );
}
