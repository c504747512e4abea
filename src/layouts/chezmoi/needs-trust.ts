import { type Path, relativePath } from "../../model/paths.js";
import { readBytes } from "../../system/read.js";
import { TRUSTED_FUNCTIONS } from "./functions/index.js";
import type { SourceDirectory } from "./source-directory.js";
import { listSources } from "./sources.js";

const TEMPLATE_NAME = /\.tmpl$|(?:^|\/)(?:\.chezmoi(?!data)|modify_)/;
const ACTION = /\{\{(?!-? *\/\*).*?\}\}/gs;
const STRING = /"(?:\\.|[^"\\])*"|`[^`]*`/g;
const FUNCTION_NAME = /(?<![.$\w])[a-zA-Z]\w*/g;
const MAX_SHOWN = 120;

/** The actions of all templates that run a program or use the network, for any host. */
export function describeTrustedActions(source: SourceDirectory): string[] {
  return listSources(source).flatMap((path) => {
    const name = relativePath(path, source.root);
    const actions = TEMPLATE_NAME.test(name) ? (textOf(path).match(ACTION) ?? []) : [];
    return actions.filter(needsTrust).map((action) => {
      const line = action.replace(/\s+/g, " ");
      return `${line.length > MAX_SHOWN ? `${line.slice(0, MAX_SHOWN)}…` : line} in ${name}`;
    });
  });
}

function needsTrust(action: string): boolean {
  const names = action.replace(STRING, "").match(FUNCTION_NAME) ?? [];
  return names.some((name) => TRUSTED_FUNCTIONS.has(name));
}

/** The status reports a source that cannot be read. */
function textOf(path: Path): string {
  try {
    return readBytes(path).toString();
  } catch {
    return "";
  }
}
