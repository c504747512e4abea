import { spawnSync } from "node:child_process";
import { childEnvironment } from "../disk/environment.js";
import { DotError } from "../model/errors.js";
import { terminal } from "../views/terminal.js";
import type { MergeTool } from "../workflows/edit/resolve.js";

const STDERR = 2;

/** Opens a file in the user's editor, and waits. Throws unless the editor succeeds. */
export function openEditor(file: string): void {
  run(`${editor()} "$1"`, file);
}

/** A `$MERGETOOL` that mentions `$MERGED` gets git's four variables; any other, the marked file. */
export const openMergeTool: MergeTool = (files) => {
  const tool = process.env.MERGETOOL || editor();
  run(/\$\{?MERGED\b/.test(tool) ? tool : `${tool} "$1"`, files.MERGED, files);
};

function editor(): string {
  const chosen = process.env.VISUAL || process.env.EDITOR;
  if (chosen) return chosen;
  if (terminal.isInteractive()) return "vi";
  throw new DotError(
    "no-editor",
    "there is no editor to open",
    "set $EDITOR, or run it on a terminal",
  );
}

function run(command: string, file: string, env: Readonly<Record<string, string>> = {}): void {
  // Ctrl-C is the editor's to handle: dot must live on, to record the edit and remove its drafts.
  const outlive = (): void => {};
  process.on("SIGINT", outlive);
  terminal.status("");
  const { status, signal, error } = spawnSync("sh", ["-c", command, "sh", file], {
    stdio: ["inherit", terminal.isPiped() ? STDERR : "inherit", "inherit"],
    env: childEnvironment(env),
  });
  process.off("SIGINT", outlive);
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
