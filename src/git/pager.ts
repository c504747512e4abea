import { errorCode } from "../model/errors.js";
import { env } from "../system/process-context.js";
import { GitSettings } from "./settings.js";

/** The pager that the user has chosen for git; empty for none. A repo's own config has no say. */
export function usersPager(forDiffs: boolean): string | undefined {
  const settings = readSettings();
  const own = (forDiffs && settings?.get("pager.diff", "user")) || "true";
  if (/^(?:false|no|off|0)$/i.test(own)) return "";
  const isSwitch = /^(?:true|yes|on|1)$/i.test(own);
  return env().GIT_PAGER ?? (isSwitch ? settings?.get("core.pager", "user") : own);
}

function readSettings(): GitSettings | undefined {
  try {
    return new GitSettings("/");
  } catch (error) {
    if (errorCode(error) === "no-git") return undefined;
    throw error;
  }
}
