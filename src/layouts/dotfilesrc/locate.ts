import { readConfig } from "../../content/text.js";
import { toPath } from "../../disk/home.js";
import { stat } from "../../disk/read.js";
import type { Path } from "../../model/paths.js";

export const RC = ".dotfilesrc";
export const HOME_RC: Path = `~/${RC}`;

/** The repo's own settings, and the names under which it may keep the user's. */
export const RC_NAMES = [RC, "dotfilesrc", "_dotfilesrc"] as const;

/** The repo that a config names. A fault elsewhere in the file does not hide it. */
export function configuredRepository(file: Path = HOME_RC): Path | undefined {
  const text = (stat(file)?.isFile() && readConfig(file)?.text) || "";
  if (!/^\s*\[dotfiles\]/m.test(text)) return undefined;
  return toPath(/^\s*repository\s*[=:][ \t]*(.*\S)/im.exec(text)?.[1] ?? "~/Dotfiles", "~");
}
