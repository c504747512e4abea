import type { Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { stat } from "../../system/read.js";
import { readConfig } from "../../text/encoding.js";

export const RC = ".dotfilesrc";
export const HOME_RC: Path = `~/${RC}`;

/** The repo's own settings, and the names under which it may keep the user's. */
export const RC_NAMES = [RC, "dotfilesrc", "_dotfilesrc"] as const;

/**
 * The repo that a config names; undefined if the file has no `[dotfiles]` section. It is found even
 * if the file has an error elsewhere.
 */
export function configuredRepository(file: Path = HOME_RC): Path | undefined {
  const text = (stat(file)?.isFile() && readConfig(file)?.text) || "";
  if (!/^\s*\[dotfiles\]/m.test(text)) return undefined;
  return toPath(/^\s*repository\s*[=:][ \t]*(.*\S)/im.exec(text)?.[1] ?? "~/Dotfiles", "~");
}
