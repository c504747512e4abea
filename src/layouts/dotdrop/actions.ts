import type { Action } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { suggest } from "../../model/suggest.js";
import { fillIn, splitWords } from "./command-line.js";
import type { Setup } from "./dotfile.js";
import type { TemplateVariables } from "./jinja.js";
import { withNamesAsText } from "./names-as-text.js";

export interface Actions {
  readonly before: readonly Action[];
  readonly after: readonly Action[];
}

/** The actions for calls such as `log "two words"`. Each is rendered only when it is needed. */
export function actionsFor(
  calls: readonly string[],
  scope: () => TemplateVariables,
  setup: Setup,
): Actions {
  const found = { pre: [] as Action[], post: [] as Action[] };
  for (const call of calls) {
    const [name = "", ...args] = splitWords(call);
    const { when, command } = lookUp("action", name, setup.main.actions, setup);
    found[when].push({
      name,
      repo: setup.repo.name,
      cwd: setup.directory,
      env: setup.dotenv,
      get command() {
        return commandLine(name, command, args, scope(), setup);
      },
    });
  }
  return { before: found.pre, after: found.post };
}

/**
 * Joins a command and its arguments, both rendered. File names in it are never read as shell
 * syntax.
 */
export function commandLine(
  name: string,
  command: string,
  args: readonly string[],
  scope: TemplateVariables,
  { jinja, main }: Setup,
): string {
  const where = `${main.file.path}, ${name}`;
  return withNamesAsText(scope, where, (seen) => {
    const render = (text: string): string => jinja.render(text, seen, where);
    return fillIn(render(command), args.map(render));
  });
}

export function lookUp<T>(
  kind: string,
  name: string,
  defined: ReadonlyMap<string, T>,
  { main }: Setup,
): T {
  const found = defined.get(name);
  if (found !== undefined) return found;
  const meant = suggest(name, [...defined.keys()]);
  throw new DotError(
    "config",
    `${main.file.path}: the ${kind} "${name}" is not defined`,
    meant ? `did you mean "${meant}"?` : "define it, or remove its use",
  );
}
