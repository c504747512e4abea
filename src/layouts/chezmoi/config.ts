import { DotError, type Problem, toProblem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Question } from "../../model/question.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { readBytes, stat } from "../../system/read.js";
import type { LayoutContext } from "../layout.js";
import { parseDataFile, UNCACHED } from "./data-files.js";
import { configPlace, findConfig, findConfigTemplate, sourceRoot } from "./locate.js";
import { type Opening, openSource } from "./open.js";
import { Settings } from "./settings.js";
import type { SourceDirectory } from "./source-directory.js";
import { Templates } from "./templates.js";

export interface Configured {
  readonly source: SourceDirectory;
  /** The config template, if the repo has one. */
  readonly template: Path | undefined;
  /** Set if the config comes from its template, and is still to be written. */
  readonly generated?: Buffer;
  readonly questions?: Question[];
  /** Why the template gives no config. Nothing that the repo wants is known then. */
  readonly problem?: Problem;
}

/** Opens a repo with the user's config. As in chezmoi, its template counts only until there is one. */
export async function readConfigured(repo: Repo, context: LayoutContext): Promise<Configured> {
  const root = sourceRoot(repo.path);
  const template = findConfigTemplate(root);
  const configFile = repo.config ?? findConfig() ?? configPlace(template);
  const opening = { repo, context, root, configFile };
  const isThere = stat(configFile) !== undefined;
  const settings = new Settings(
    isThere ? await parseDataFile(context, configFile, readBytes(configFile)) : new Map(),
    configFile,
  );
  if (template && (!isThere || context.renewal)) return generate(opening, template, settings);
  return { source: openSource(opening, settings, "apply"), template };
}

async function generate(opening: Opening, template: Path, former: Settings): Promise<Configured> {
  const { context, configFile } = opening;
  const prompts = new (await import("./prompts.js")).Prompts(
    context.hostVariables(),
    context.renewal?.typed,
  );
  const source = openSource(opening, former, "init");
  const templates = new Templates(source);
  try {
    const generated = await templates
      .render(templates.read(template), { name: template, functions: prompts.functions() })
      .finally(() => requireAnswers(template, prompts.unanswered()));
    const data = await parseDataFile(UNCACHED, template, generated);
    const configured = openSource(opening, new Settings(data, configFile), "apply");
    return { source: configured, template, generated, questions: prompts.questions() };
  } catch (error) {
    const problem = toProblem(error, template);
    return { source, template, questions: prompts.questions(), problem };
  }
}

function requireAnswers(template: Path, open: readonly Question[]): void {
  const [first, ...rest] = open;
  if (!first) return;
  const names = rest.map(({ name }) => name).join(", ");
  const others = rest.length > 0 ? `, with the same for ${names}` : "";
  throw new DotError(
    "unanswered",
    `${template} asks ${open.map(({ prompt }) => `"${prompt}"`).join(", ")}, and this host has no answer`,
    `\`dot apply\` asks on a terminal; or run \`dot apply --var ${shellWord(first.name)}=<value>\`${others}`,
  );
}
