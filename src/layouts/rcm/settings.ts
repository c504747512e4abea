import { DotError, type Problem } from "../../model/errors.js";
import { isWithin, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { expand } from "../../system/home.js";
import type { Environment } from "../../system/process-context.js";
import type { LayoutContext } from "../layout.js";
import { untrusted } from "../trust.js";
import { maySet } from "./assignments.js";
import { type Rcrc, SETTINGS, type Setting, type Settings, toSettings } from "./rcrc.js";

export interface ReadSettings {
  readonly settings: Settings;
  /** The variables that only running the rcrc would give. Their words in `settings` mean nothing. */
  readonly unknown: readonly Setting[];
  /** Why the rcrc may not run. */
  readonly heldBack: Problem | undefined;
}

/** The settings of an rcrc. It is run only if it has more than plain assignments, and is trusted. */
export async function readSettings(
  rcrc: Rcrc,
  repo: Repo,
  context: LayoutContext,
): Promise<ReadSettings> {
  const { path, rest, values } = rcrc;
  const heldBack = path && (await whyHeldBack(path, repo, context));
  if (path && rest !== "" && !heldBack)
    return { settings: toSettings(run(path, context)), unknown: [], heldBack };
  const unknown = rest === "" ? [] : SETTINGS.filter((name) => maySet(rest, name));
  return { settings: toSettings(values), unknown, heldBack };
}

/** `~/.rcrc` may come from another repo, which must then be trusted too. */
async function whyHeldBack(
  path: Path,
  repo: Repo,
  context: LayoutContext,
): Promise<Problem | undefined> {
  const owner = context.repos.find((other) => isWithin(path, other.path));
  const distrusted = [repo, owner].find((it) => it && !it.trusted);
  if (distrusted) return untrusted(distrusted, `the shell code in ${path}`);
  return owner ? undefined : context.whyUntrusted(path);
}

/** rcm is a script for `sh`, which reads some things otherwise than bash. */
function run(path: Path, { shell }: LayoutContext): Environment {
  const variables = SETTINGS.map((name) => `"$${name}"`).join(" ");
  const script = `DEST_DIR=$HOME; . "$1" >&2; printf '%s\\0' ${variables}`;
  const command = `sh -c ${shellWord(script)} rcrc ${shellWord(expand(path))}`;
  const { stdout, stderr } = shell.run(command, { cwd: "~" });
  const values = stdout.toString().split("\0");
  if (values.length > SETTINGS.length)
    return Object.fromEntries(SETTINGS.map((name, index) => [name, values[index]]));
  throw new DotError(
    "bad-config",
    `${path} stops before its end: ${stderr.trim().split("\n").at(-1) || "it exits"}`,
    "correct it with `dot edit`",
  );
}
