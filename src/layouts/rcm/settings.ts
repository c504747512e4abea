import { DotError, type Problem, toProblem } from "../../model/errors.js";
import { isWithin, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { expand } from "../../system/home.js";
import type { Environment } from "../../system/process-context.js";
import { lastLine } from "../../text/lines.js";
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
  let heldBack = await whyHeldBack(rcrc, repo, context);
  if (!path || rest === "") return { settings: toSettings(values), unknown: [], heldBack };
  try {
    if (!heldBack)
      return { settings: toSettings(run(path, rcrc.text, context)), unknown: [], heldBack };
  } catch (error) {
    // `diff --incoming` runs nothing that has not been pulled yet.
    if (!(error instanceof DotError && error.code === "untrusted")) throw error;
    heldBack = { ...toProblem(error), message: `the shell code in ${path} has not run` };
  }
  const unknown = SETTINGS.filter((name) => maySet(rest, name));
  return { settings: toSettings(values), unknown, heldBack };
}

/** `~/.rcrc` may come from another repo, which must then be trusted too. */
async function whyHeldBack(
  { named, path }: Rcrc,
  repo: Repo,
  context: LayoutContext,
): Promise<Problem | undefined> {
  if (!named || !path) return undefined;
  const owner = context.repos.find((other) => isWithin(path, other.path));
  const distrusted = [repo, owner].find((it) => it && !it.trusted);
  if (distrusted) return untrusted(distrusted, `the shell code in ${path}`);
  return owner ? undefined : context.whyUntrusted(named);
}

/** rcm is a script for `sh`, which reads some things otherwise than bash. */
function run(path: Path, text: string, { shell }: LayoutContext): Environment {
  const variables = SETTINGS.map((name) => `"$${name}"`).join(" ");
  const script = `DEST_DIR=$HOME; . "$RCRC" >&2 </dev/null; printf '%s\\0' ${variables}`;
  // With the text as input, `diff --incoming` reuses the result only while the rcrc is the same.
  const options = { cwd: "~", env: { RCRC: expand(path) }, input: text } as const;
  const { stdout, stderr } = shell.run(`sh -c ${shellWord(script)}`, options);
  const values = stdout.toString().split("\0");
  if (values.length > SETTINGS.length)
    return Object.fromEntries(SETTINGS.map((name, index) => [name, values[index]]));
  throw new DotError(
    "bad-config",
    `${path} stops before its end: ${lastLine(stderr) || "it exits"}`,
    "correct it with `dot edit`",
  );
}
