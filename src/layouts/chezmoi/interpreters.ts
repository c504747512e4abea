import { asPath, type Path, relativePath } from "../../model/paths.js";
import type { Job } from "../../model/setup.js";
import { shellWord } from "../../model/shell-word.js";
import { toPath } from "../../system/home.js";
import type { GoMap } from "../../templates/go/values.js";
import { Settings } from "./settings.js";
import type { SourceDirectory } from "./source-directory.js";
import type { SourceFile } from "./tree.js";

/** How a `run_` or `modify_` source runs: by the interpreter for its extension, or else by itself. */
export function scriptJob(source: SourceDirectory, file: SourceFile, bytes: Buffer): Job {
  const { root, settings } = source;
  const name = relativePath(file.source, root);
  const directory = settings.text("scriptTempDir");
  return {
    command: commandFor(source, file.name),
    env: { ...source.environment(), CHEZMOI_SOURCE_FILE: name },
    script: {
      name: file.name,
      bytes,
      directory: directory === undefined ? undefined : toPath(directory, "~"),
    },
  };
}

/** The start of the command that runs a script of this name. */
export function commandFor(source: SourceDirectory, name: string): string {
  const interpreter = interpreterFor(source, name);
  const program = interpreter?.text("command");
  const words = interpreter && program ? [program, ...interpreter.texts("args")] : [];
  return ["exec", ...words.map(shellWord)].join(" ");
}

/** The extension of a `modify_` source names its interpreter, if there is one, and not the target. */
export function modifiedTarget(source: SourceDirectory, { name, target }: SourceFile): Path {
  if (!interpreterFor(source, name)) return target;
  return asPath(target.slice(0, target.lastIndexOf(".")));
}

function interpreterFor(
  { builtIns, settings }: SourceDirectory,
  name: string,
): Settings | undefined {
  const extension = /\.([^./]+)$/.exec(name)?.[1]?.toLowerCase() ?? "";
  const all = (builtIns().get("config") as GoMap).get("interpreters") as GoMap;
  const found = all.get(extension);
  return found instanceof Map ? new Settings(found, settings.file) : undefined;
}
