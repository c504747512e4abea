import { type Problem, toProblem } from "../../model/errors.js";
import { isWithin, nameOf, type Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { realPath } from "../../system/read.js";
import { untrusted } from "../trust.js";
import type { DotbotRepo } from "./dotbot-repo.js";
import { findMatches, hasWildcard, nameOfMatch, placeOf } from "./glob.js";
import type { LinkRule } from "./rules.js";
import { inUsersShell } from "./shell.js";
import { orElse, VARIABLE } from "./spelling.js";

/** One link that a rule asks for. A rule with a glob asks for many. */
export interface Link {
  readonly rule: LinkRule;
  readonly target: Path;
  readonly source: Path;
  /** The source as dotbot spells it. */
  readonly written: string;
  /** Why it is unknown whether, or how, the link is made. */
  readonly problem?: Problem | undefined;
}

export function isGlob(rule: LinkRule, written: string): boolean {
  return Boolean(rule.settings.glob) && hasWildcard(written);
}

/** The links of a rule, whatever its `if` gives. `enters` is told of each directory that is listed. */
export function linksOf(
  { repo, spelling }: DotbotRepo,
  rule: LinkRule,
  enters: (directory: Path) => void = () => {},
): Link[] {
  const { base, settings } = rule;
  const [target, written] = [spelling.target(rule), spelling.source(rule)];
  if (!isGlob(rule, written)) return [{ rule, target, written, source: placeOf(written, base) }];

  const find = (pattern: string): string[] =>
    findMatches(pattern, base, (directory) => {
      if (!repo.trusted && !isWithin(realPath(directory), realPath(repo.path))) {
        throw untrusted(repo, `listing ${directory}`);
      }
      enters(directory);
    });
  const excluded = new Set(settings.exclude?.flatMap(find));
  return find(written)
    .filter((match) => !excluded.has(match))
    .map((match) => ({
      rule,
      target: toPath(`./${settings.prefix ?? ""}${nameOfMatch(written, match)}`, target),
      source: placeOf(match, base),
      written: match,
    }));
}

/** The links of rules that this host does not follow. Only their sources have a meaning here. */
export function linksElsewhere(dotbot: DotbotRepo, rules: readonly LinkRule[]): Link[] {
  return rules.flatMap((rule) =>
    orElse(() => linksOf(dotbot, { ...rule, key: nameOf(rule.key).replace(VARIABLE, "") }), []),
  );
}

/** Whether a rule's `if` holds on this host, or why that is unknown. */
export function evaluateCondition(
  dotbot: DotbotRepo,
  { settings, base }: LinkRule,
): boolean | Problem {
  const { repo, shell, exports } = dotbot;
  if (settings.if == null) return true;
  if (!repo.trusted) return toProblem(untrusted(repo, `the command \`${settings.if.trim()}\``));
  try {
    return shell.run(inUsersShell(settings.if), { cwd: base, env: exports }).status === 0;
  } catch (error) {
    return toProblem(error);
  }
}
